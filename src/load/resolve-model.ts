import { cached, cachedOnce } from "../base/collections.ts";
import { type Diagnostic, diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import type { Path, Place } from "../base/diagnostics/place.ts";
import { suggestFrom } from "../base/diagnostics/suggest.ts";
import { relativeTo } from "../base/paths.ts";
import { isMapping, type Mapping, mappingOf, mergeDeep, own } from "../base/value.ts";
import { type OptionLayers, placeOfOption, withKeys } from "../config/options.ts";
import type { ModelEntry } from "../config/read-configs.ts";
import { effectiveConfigOf } from "../dbt/declared-config.ts";
import { configKey, inheritedConfig, inheritedFrom, NO_CONFIG } from "../dbt/model-config.ts";
import type { Project } from "../dbt/project.ts";
import type { Rendering } from "../output/template.ts";
import { defaultPackage, PACKAGES, packageNamed } from "../packages/index.ts";
import { MARTS } from "../packages/marts/model-types.ts";
import { withMaterialization } from "../packages/materialization.ts";
import type { MacroPackage, OtherModels } from "../packages/package.ts";
import { columnId } from "../syntax/sql/names.ts";
import type { ColumnNote, Model, ModelOptions } from "../vault/model.ts";
import type { Table } from "../vault/table.ts";
import { placeOfArgument, resolveArguments } from "./arguments.ts";
import { type Naming, namingIn, resolveNaming } from "./naming.ts";
import { unclosedJinja } from "./unclosed-jinja.ts";

/** An entry of a `dbtvault.yml`, or one that is derived from a `metadv.yml`. */
export interface Entry extends ModelEntry {
  derived?: { folder: string; package: string; writtenOut?: WrittenOut };
}

/** A model that is plain SQL, with no package to describe or render it. */
export interface WrittenOut {
  table: Table;
  materialized: string;
  rendering: Rendering;
}

export interface Resolved extends Result<Model> {
  /** Known for some models that have a mistake, so that a repeated name is reported in the same run. */
  naming?: Naming;
  /** For a model that depends on others: gives it anew, once those are known. */
  among?(others: OtherModels): Model;
}

export type Resolver = (entry: Entry) => Resolved;

/** Applies the defaults to one entry, checks its arguments, and has its package describe it. */
export function resolveModel(entry: Entry, project: Project, override: MacroPackage | undefined): Resolved {
  const { derived } = entry;
  if (derived?.writtenOut) return resolveWrittenOut(entry, project, derived, derived.writtenOut);
  const typeName = entry.spec.model_type.toLowerCase();
  const named = derived ? packageNamed(derived.package) : override;
  const chosen = own(MARTS.modelTypes, typeName) ? MARTS : named;
  const { value: macroPackage, diagnostics } = chosen ? { value: chosen, diagnostics: [] } : packageOf(entry, project);
  if (!macroPackage) return { diagnostics };
  const type = own(macroPackage.modelTypes, typeName);
  if (!type) return { diagnostics: [unknownType(entry, macroPackage)] };
  const { spec } = entry;
  const args = resolveArguments(
    entry,
    type,
    typeof spec.name === "string" ? `${typeName} ${spec.name}` : `this ${typeName}`,
  );
  if (!entry.sound || !entry.options.sound) return { diagnostics: args.diagnostics };
  const naming = derived ? namingIn(derived.folder, entry) : resolveNaming(entry, typeName, type, project);
  const config = ownConfig(entry);
  const problems = [
    ...naming.diagnostics,
    ...args.diagnostics,
    ...unclosedJinja(config, (path) => placeOfConfig(entry, path) ?? entry.place),
    ...unclosedJinja(spec.wrapper ?? null, () => entry.place.at("wrapper")),
  ];
  if (!naming.value || !args.value || problems.length > 0) return { naming: naming.value, diagnostics: problems };
  const { value: given } = args;
  const parts: ModelParts = {
    entry,
    project,
    package: macroPackage.name,
    typeName,
    naming: naming.value,
    args: given,
    configure: (inherited, others) => macroPackage.configure(type, config, inherited, project, { args: given, others }),
    describe: (effective, others) =>
      type.describe(given, { project, package: macroPackage.name, config: effective, others }),
  };
  const among = type.readsOthers ? (others: OtherModels) => assemble(parts, others) : undefined;
  return { value: assemble(parts), among, naming: naming.value, diagnostics: [] };
}

function resolveWrittenOut(
  entry: Entry,
  project: Project,
  derived: NonNullable<Entry["derived"]>,
  { table, materialized, rendering }: WrittenOut,
): Resolved {
  const { value: naming, diagnostics: misnamed } = namingIn(derived.folder, entry);
  const config = ownConfig(entry);
  const diagnostics = [...misnamed, ...unclosedJinja(config, (path) => placeOfConfig(entry, path) ?? entry.place)];
  if (!naming || diagnostics.length > 0) return { naming, diagnostics };
  const model = assemble({
    entry,
    project,
    package: derived.package,
    typeName: entry.spec.model_type,
    naming,
    args: {},
    configure: (inherited) => withMaterialization(config, inherited, materialized),
    describe: () => table,
  });
  return { value: { ...model, rendering }, naming, diagnostics };
}

function packageOf({ options, place }: ModelEntry, project: Project): Result<MacroPackage> {
  const typed = options.merged.package;
  const value = typed === undefined ? projectPackage(project) : packageNamed(typed);
  if (value) return { value, diagnostics: [] };
  const location = (placeOfOption(options, ["package"]) ?? place).locate();
  const hint = suggestFrom(
    typed ?? "",
    PACKAGES.map(({ name }) => name),
  );
  return {
    diagnostics: [diagnostic("unknown-package", `${typed} is not a package that dbtv-gen writes for.`, location, hint)],
  };
}

const projectPackage = cached(defaultPackage);

function unknownType({ spec, place }: ModelEntry, macroPackage: Pick<MacroPackage, "name" | "modelTypes">): Diagnostic {
  const other = PACKAGES.find(({ modelTypes }) => own(modelTypes, spec.model_type.toLowerCase()));
  const allowed = suggestFrom(spec.model_type, Object.keys({ ...macroPackage.modelTypes, ...MARTS.modelTypes }));
  const hint = other ? `${other.name} has it: set package: ${other.name} in defaults or options. ${allowed}` : allowed;
  return diagnostic(
    "unknown-model-type",
    `${spec.model_type} is not a model_type of ${macroPackage.name}.`,
    place.at("model_type").locate(),
    hint,
  );
}

function ownConfig({ spec, options }: ModelEntry): Mapping {
  const defaults = (options.merged.config ?? NO_CONFIG) as Mapping;
  return isMapping(spec.config) ? mergeDeep(defaults, withKeys(spec.config, configKey)) : defaults;
}

function placeOfConfig({ spec, options, place }: ModelEntry, path: Path): Place | undefined {
  const typed = Object.keys(spec.config ?? {}).find((key) => configKey(key) === path[0]);
  return typed ? place.at("config", typed, ...path.slice(1)) : placeOfOption(options, ["config", ...path]);
}

interface ModelParts {
  entry: ModelEntry;
  project: Project;
  package: string;
  typeName: string;
  naming: Naming;
  args: Mapping;
  configure(inherited: Mapping, others?: OtherModels): Mapping;
  describe(config: Mapping, others?: OtherModels): Table;
}

function assemble(parts: ModelParts, others?: OtherModels): Model {
  const { entry, project, typeName, naming, args } = parts;
  const { spec, options, place } = entry;
  const inherited = inheritedConfig(project, naming.path);
  const given = parts.configure(inherited, others);
  const config = withoutNulls(given);
  const effectiveConfig = effectiveConfigOf(project, naming.name, inherited, config);
  const shared = sharedOptions(options, project);
  return {
    name: naming.name,
    path: naming.path,
    baseName: spec.name,
    renamedFrom: spec.renamed_from ?? undefined,
    type: typeName,
    package: parts.package,
    configFile: entry.configFile,
    description: spec.description ?? undefined,
    columnNotes: columnNotesOf(entry),
    arguments: args,
    config,
    effectiveConfig,
    wrapper: spec.wrapper ?? undefined,
    customMacro: own(options.merged.custom_macros ?? undefined, typeName) ?? undefined,
    options: spec.audit ? { ...shared, audit: spec.audit } : shared,
    table: parts.describe(effectiveConfig, others),
    place,
    argument: (path) => placeOfArgument(entry, path),
    inherits: (argument) => own(spec.dbtvault_arguments ?? undefined, argument) === undefined,
    option: (...paths) =>
      paths.map((path) => placeOfSetting(entry, path, project, naming.path)).find(Boolean) ?? place.at("name"),
  };
}

function placeOfSetting(entry: ModelEntry, path: Path, project: Project, file: string): Place | undefined {
  const [option, ...rest] = path;
  if (option !== "config") return placeOfOption(entry.options, path);
  const inherited = inheritedFrom(project, file, String(rest[0]));
  return placeOfConfig(entry, rest) ?? (inherited && project.place.at(...inherited));
}

/** Null removes a key, of `meta` too. Deeper down it is a value like any other. */
function withoutNulls(config: Mapping): Mapping {
  if (!config.meta && !Object.values(config).includes(null)) return config;
  const kept = (mapping: Mapping) => Object.entries(mapping).filter(([, value]) => value !== null);
  const entries = new Map(kept(config));
  if (isMapping(config.meta)) {
    const meta = new Map(kept(config.meta));
    if (meta.size > 0) entries.set("meta", mappingOf(meta));
    else entries.delete("meta");
  }
  return mappingOf(entries);
}

const sharedOptions = cachedOnce(modelOptions);

const NO_NOTES: ReadonlyMap<string, ColumnNote> = new Map();

export function columnNotesOf({ spec }: ModelEntry): ReadonlyMap<string, ColumnNote> {
  if (!spec.columns) return NO_NOTES;
  const notes = Object.entries(spec.columns).map(([name, note]) => ({
    name,
    description: note?.description ?? undefined,
    references: note?.references,
    renamedFrom: note?.renamed_from,
    kept: note?.kept,
  }));
  return new Map(notes.map((note) => [columnId(note.name), note]));
}

export function modelOptions({ merged }: OptionLayers, project: Project): ModelOptions {
  const folder = (path: string | null | undefined) => (path ? relativeTo(project.root, path) : undefined);
  return {
    relationships: merged.relationships ?? "documented",
    audit: merged.audit,
    auditChecks: merged.audit_checks ?? {},
    maxDeletedShare: merged.max_deleted_share ?? 0.5,
    dbtVersion: merged.dbt_version,
    rules: merged.rules ?? {},
    handWritten: merged.hand_written ?? {},
    templates: folder(merged.templates),
    validationsDir: folder(merged["validations-dir"]),
  };
}
