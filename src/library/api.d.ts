// What `import … from "dbtv-gen"` offers, shipped as dist/index.d.ts. All of it is promised for good, so it names no
// type of the implementation: src/library/ has the compiler check that the two agree.

/** Reads a dbt project and its vault. With an error in either there is no project. */
export declare function loadProject(options: LoadOptions): Promise<{ project?: Project; diagnostics: Diagnostic[] }>;

/** All that `dbtv-gen validate` reports. It runs the project's own rules and templates. */
export declare function validate(project: Project, options?: SelectOptions): Promise<Diagnostic[]>;

/** Plans the files of `dbtv-gen sql`. It runs the project's own rules and templates. */
export declare function planSql(project: Project, options?: SelectOptions): Promise<Planned>;

/** Plans the files of `dbtv-gen docs`. */
export declare function planDocs(project: Project, options?: DocsOptions): Promise<Planned>;

/** Writes a plan's files, and removes the generated ones that it no longer holds. */
export declare function applyPlan(plan: Plan, options?: ApplyOptions): Promise<Applied>;

export interface LoadOptions {
  /** The folder of `dbt_project.yml`. */
  projectPath: string;
  /** As `--package`. */
  package?: string;
  /** As `--output`, but from the project's folder. */
  output?: string;
  /** As `--target-folder`. */
  targetFolder?: string;
  /** The environment that dbt would run in. Default: that of the process. */
  env?: Readonly<Record<string, string | undefined>>;
}

export interface SelectOptions {
  /** As `--select`. */
  select?: readonly string[];
}

export interface DocsOptions extends SelectOptions {
  /** Descriptions and types replace a person's. */
  overwrite?: boolean;
  /** As `--hand-written`. */
  handWritten?: boolean;
}

export interface ApplyOptions {
  /** Also replaces files that a person wrote or edited. */
  overwrite?: boolean;
  /** Tells what would happen, and writes nothing. */
  dryRun?: boolean;
  /** Writes nothing if there is a warning. */
  strict?: boolean;
}

export interface Project {
  readonly name: string;
  /** An absolute path. All other paths are relative to it, with `/`. */
  readonly root: string;
  /** The models of the configs. */
  readonly vault: Vault;
  /** The vault models that no config lists. The `configFile` of each is its `.sql` file. */
  readonly handWritten: Vault & { readonly unread: readonly UnreadModel[] };
}

/** A hand-written model whose macro call cannot be read. */
export interface UnreadModel {
  readonly name: string;
  readonly path: string;
  readonly line: number;
  readonly reason: string;
}

/** With an error there is no plan. */
export interface Planned {
  plan?: Plan;
  diagnostics: Diagnostic[];
}

export interface Plan {
  /** Each with the text that it would get, or null for one that would be removed. */
  readonly files: readonly { readonly path: string; readonly text: string | null }[];
}

export interface Applied {
  /** False where the command line would exit with 1. */
  ok: boolean;
  files: { path: string; action: "created" | "updated" | "unchanged" | "removed" | "kept" }[];
  /** Those of loading and planning too. */
  diagnostics: Diagnostic[];
}

export type Severity = "error" | "warning" | "note";

/** Lines and columns count from 1. */
export interface Location {
  file: string;
  line?: number;
  column?: number;
}

export interface Diagnostic extends Partial<Location> {
  severity: Severity;
  code: string;
  message: string;
  hint?: string;
}

export interface Vault {
  readonly models: readonly Model[];
  readonly byName: ReadonlyMap<string, Model>;
}

/** One dbt model, with every default applied. */
export interface Model {
  /** With its prefix, as `ref` takes it. */
  readonly name: string;
  /** Its `model_type`. */
  readonly type: string;
  readonly package: string;
  /** Where its SQL goes. */
  readonly path: string;
  readonly configFile: string;
  readonly description?: string;
  /** Those of the macro. */
  readonly arguments: Readonly<Record<string, unknown>>;
  /** What its `config()` call holds. */
  readonly config: Readonly<Record<string, unknown>>;
  readonly table: Table;
  /** Its entry in the config, or its macro call. */
  readonly place: Place;
}

/** A model's table, in the same words for every package. Later versions may add kinds and roles. */
export interface Table {
  /** Such as `stage`, `hub`, `link`, `satellite`, `reference`, `pit`, `bridge`, `view`, `dimension` or `fact`. */
  readonly kind: string;
  /** The columns by which other tables refer to it; for a satellite, those of its parent. */
  readonly key: readonly string[];
  /** The columns that are unique together. Empty where none are known to be. */
  readonly grain: readonly string[];
  /** Those that the config names. A role is `key`, `business-key`, `foreign-key`, `payload`, `hashdiff` or the like. */
  readonly columns: readonly { readonly name: string; readonly role: string }[];
  /** What it reads: a model, or with `source` a table of that dbt source. */
  readonly inputs: readonly { readonly name: string; readonly source?: string }[];
}

/** A value in a YAML file. */
export interface Place {
  /** The value under these keys and list positions, or the nearest one that exists. */
  at(...path: readonly (string | number)[]): Place;
  locate(): Location;
}

/** What a module in `validations-dir` exports. */
export interface Rule {
  code: string;
  /** Default: that of the built-in rule that it replaces, else `warning`. */
  severity?: Severity;
  /** Looks at one model. A finding without a location points at the model's name. */
  checkModel?(model: Model, context: RuleContext): Iterable<Finding>;
  /** Looks at the whole, once. */
  checkVault?(context: RuleContext): Iterable<Finding>;
}

export interface Finding {
  message: string;
  hint?: string;
  location?: Location;
  /** The model that it is about, whose options set its level. */
  model?: Model;
}

export interface RuleContext {
  readonly project: { readonly name: string; readonly root: string };
  readonly vault: Vault;
  /** The models, and below the `metadv.yml` files, whose `validations-dir` holds the rule. */
  readonly models: readonly Model[];
  readonly entityModels: readonly EntityModel[];
}

/** What a `metadv.yml` says. */
export interface EntityModel {
  readonly file: string;
  readonly targets: readonly (Entry & { readonly type: "entity" | "relation"; readonly entities: readonly string[] })[];
  readonly sources: readonly (Entry & { readonly columns: readonly SourceColumn[] })[];
}

interface Entry {
  readonly name: string;
  readonly description?: string;
  /** The entry as it is written. */
  readonly data: Readonly<Record<string, unknown>>;
  readonly place: Place;
}

interface SourceColumn extends Entry {
  readonly connections: readonly {
    readonly kind: "key" | "attribute";
    readonly target: string;
    readonly data: Readonly<Record<string, unknown>>;
    readonly place: Place;
  }[];
}

/** What a `.mjs` template exports as `generate`. `md` holds the variables of the template's domain and scope. */
export type Generate<Variables = Record<string, unknown>> = (md: Variables) => string | Promise<string>;

/** The variables of the domain `model`. */
export interface ModelVariables {
  model_name: string;
  model_type: string;
  package: string;
  kind: string;
  description: string | null;
  key: readonly string[];
  grain: readonly string[];
  columns: { name: string; role: string; description: string | null; last: boolean }[];
  inputs: string[];
  relationships: { column: string; parent: string; parent_column: string; last: boolean }[];
}
