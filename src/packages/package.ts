import type { Result } from "../base/diagnostics/diagnostic.ts";
import type { Mapping } from "../base/value.ts";
import type { SchemaName } from "../config/schema.ts";
import type { Project } from "../dbt/project.ts";
import type { SchemaTypes } from "../generated/types.js";
import type { Rendering } from "../output/template.ts";
import type { JinjaWriter } from "../syntax/jinja/write.ts";
import type { ColumnFinder } from "../vault/columns.ts";
import type { Model } from "../vault/model.ts";
import type { Rule } from "../vault/rule.ts";
import type { HashSettings, Table } from "../vault/table.ts";
import type { Vault } from "../vault/vault.ts";
import type { Hashing, Rehasher } from "./rehashing.ts";

/** One value of the `package` option: what its model types mean, and how they are written. */
export interface MacroPackage {
  name: string;
  /** By `model_type`. */
  modelTypes: Readonly<Record<string, ModelType>>;
  /** The `packages.yml` entry that installs it, where it needs one. */
  install?: { package: string; version: string };
  /**
   * The model's `config()` call. A null in `own` prevents the default for that key; the caller then removes the null.
   */
  configure(type: ModelType, own: Mapping, inherited: Mapping, project: Project, call: Call): Mapping;
  /** The vars that go into its hashes, those of a hand-written model that calls it too. */
  hashSettings(project: Project): HashSettings;
  /** The arguments and vars that may change a model's rows in ways that its `Table` does not show, by a name for messages. */
  undescribed(model: Model, project: Project): Mapping;
  /** The config keys that its tables describe as `loadRules`, so that `diff` knows their effect. */
  loadRuleKeys?: readonly string[];
  /** What to write for a model. Problems are what the package cannot do for it. */
  render(model: Model, context: RenderContext): Result<Rendering>;
  /** For a package that writes the SQL itself, on the dialect layer. */
  ownMacros?: OwnMacros;
  /** The models that dbt must build first although the rendering does not name them. */
  hiddenDependencies?(model: Model): string[];
  /** Whether its macros put the names of columns in quotes on a warehouse. */
  quotesNames?(adapter: string): boolean;
  /** Checks that need to know the package's arguments or vars. Each is given only this package's models. */
  rules: readonly Rule[];
  hashing: Hashing;
  /** Present where `dbtv-gen rehash` serves it, beside `migrate`. */
  rehasher?: Rehasher;
  /** Absent where it has no macros that a person would call. */
  calls?: CallConventions;
}

/** What it takes to understand a hand-written call of a package's macro. */
export interface CallConventions {
  /** The arguments in the order of their positions: one list for each version that the project may have. */
  signatures(type: ModelType, project: Project): readonly (readonly string[])[];
  /** The arguments that the project's version knows by another name: that name, by today's. */
  formerNames?(type: ModelType, project: Project): Readonly<Record<string, string>>;
  /** An argument whose text is YAML, with keys that take precedence over the other arguments. */
  yamlArgument?: string;
  /** Whether passing `none`, or an undefined value, is the same as leaving the argument out. */
  meansAbsent(type: ModelType, argument: string, value: null | undefined): boolean;
  /** The macros that make its hashes, for which dbt takes a project's own `default__NAME` if there is one. */
  hashMacros: readonly string[];
  /** By argument: why some values are not written as they were typed, and what their author can do. */
  rewrites?: Readonly<Record<string, { reason: string; hint: string }>>;
  /** The arguments that tend to be the same for many models, and so belong in `defaults`. */
  shared: readonly string[];
  /** The config keys that its macros read, with where the project's version looks for them, in that order. */
  settings?(project: Project): { keys: ReadonlySet<string>; places: readonly ("top" | "meta")[] };
}

export interface ModelType {
  /** The JSON Schema of its arguments, which gives their order too. */
  schema: SchemaName;
  prefix: string;
  /** A prefix that another tool gave this type by default, so that loaded tables may bear it. */
  formerPrefix?: string;
  materialized: string;
  /** What a custom macro gets for an absent argument, where the package's macro refuses `none`. */
  whenAbsent?: Mapping;
  /** Arguments that `defaults.arguments` does not give it, since other macros mean something else by the name. */
  neverInherits?: readonly string[];
  /** Whether its table or config depends on other models. It is then resolved again, with `others`. */
  readsOthers?: boolean;
  /** `args` has passed the schema. */
  describe(args: Mapping, context: DescribeContext): Table;
}

/** Ties a description to the type of its schema's data. */
export function modelType<Schema extends SchemaName>(
  schema: Schema,
  describe: (args: SchemaTypes[Schema], context: DescribeContext) => Table,
  rest: Omit<ModelType, "schema" | "describe">,
): ModelType {
  return { schema, describe: (args, context) => describe(args as SchemaTypes[Schema], context), ...rest };
}

export interface DescribeContext {
  project: Project;
  /** The name of the package that the model uses. */
  package: string;
  /** The model's config as dbt will see it. */
  config: Mapping;
  others?: OtherModels;
}

export interface Call {
  args: Mapping;
  others?: OtherModels;
}

/** The vault as it is known once every model has been described by itself. */
export interface OtherModels {
  vault: Vault;
  columns: ColumnFinder;
}

export interface RenderContext {
  project: Project;
  vault: Vault;
  /** Writes the model's values, so that Jinja inside them is captured at the top of its file. */
  jinja: JinjaWriter;
}

/** The macros that a package's models call, which are written into the project. */
interface OwnMacros {
  fileName: string;
  template: string;
  /** Those that decide a hash, the dialect layer's among them. */
  hashMacros: readonly string[];
}
