import { lazy } from "../base/collections.ts";
import { type Diagnostic, diagnostic, hasErrors, type Result } from "../base/diagnostics/diagnostic.ts";
import { suggestFrom } from "../base/diagnostics/suggest.ts";
import { relativeTo } from "../base/paths.ts";
import { withProgress } from "../base/progress.ts";
import { ConfigFiles } from "../config/files.ts";
import { type OptionLayers, placeOfOption } from "../config/options.ts";
import { isConfigFile, isMetadvFile, type ModelEntry, readConfigs } from "../config/read-configs.ts";
import { loadProject, type ProjectRequest, underDbt } from "../dbt/load-project.ts";
import { packagesAfterDeps } from "../dbt/packages.ts";
import type { Project } from "../dbt/project.ts";
import { isInside } from "../dbt/project.ts";
import { PACKAGES, packageNamed, VOCABULARY } from "../packages/index.ts";
import { MARTS } from "../packages/marts/model-types.ts";
import type { MacroPackage } from "../packages/package.ts";
import { ColumnFinder } from "../vault/columns.ts";
import type { Model, ModelOptions } from "../vault/model.ts";
import { createVault } from "../vault/vault.ts";
import { handWrittenFiles } from "./hand-written/files.ts";
import type { MartSetting } from "./marts.ts";
import type { LoadedMetadv } from "./metadv/load.ts";
import { type Broken, remainderOf } from "./remainder.ts";
import { type Entry, modelOptions, type Resolved, type Resolver, resolveModel } from "./resolve-model.ts";
import type { VaultRequest, Workspace } from "./workspace.ts";

export interface Loaded extends Result<Workspace> {
  /** After an error: the models that have none, so that the rules can still check them. */
  remainder?: Workspace;
  /**
   * What the result depends on, known after a failure too: the searched folders as absolute paths, the project's root
   * first, the configs, the included files, and the folders of the user's own templates and rules.
   */
  inputs: {
    folders: readonly string[];
    configs?: readonly string[];
    included: readonly string[];
    own?: readonly string[];
  };
}

export async function loadWorkspace(request: ProjectRequest & VaultRequest): Promise<Loaded> {
  const { value: project, diagnostics } = loadProject(request);
  if (!project) return { diagnostics, inputs: { folders: [], included: [] } };
  return loadVault(request.afterDeps ? { ...project, packages: packagesAfterDeps(project) } : project, request);
}

/** Reads every config of a project. With an error anywhere there is no workspace, but all errors are reported. */
export async function loadVault(given: Project, request: VaultRequest = {}): Promise<Loaded> {
  const configs = configsOf(given, request.unsaved);
  const metadvFiles = configs.filter(isMetadvFile);
  const { value: override, diagnostics: unknown } = packageOption(request.package);
  // A metadv.yml knows more names for --package than the packages' own.
  const misplaced = metadvFiles.length > 0 ? [] : [...unknown, ...needlessOutput(request)];
  if (misplaced.length > 0) return { diagnostics: misplaced, inputs: { folders: given.folders, included: [] } };
  const files = new ConfigFiles(given.root, request.unsaved);
  const read = readConfigs(configs.filter(isConfigFile), files, VOCABULARY, request.reuse?.configs);
  const { entries, options, byFolder, hasGaps, diagnostics: found } = read;
  const dbtVersion = dbtVersionIn(options, entries);
  const { value: project = given, diagnostics: ofVars = [] } =
    dbtVersion === undefined ? {} : underDbt(given, dbtVersion);
  const derived: LoadedMetadv[] = [];
  for (const file of metadvFiles) {
    const { loadMetadv } = await import("./on-demand.ts");
    derived.push(await loadMetadv(file, { project, request, files, options }));
  }
  const diagnostics = found.concat(
    ofVars,
    derived.flatMap((one) => one.diagnostics),
  );
  const all = [...entries, ...derived.flatMap((one) => one.entries)];
  const shared = modelOptions(options, project);
  const resolve = resolverOf(project, override);
  const resolved = resolveModels(all, request.reuse?.resolver(project, resolve) ?? resolve, diagnostics);
  const setting: MartSetting = {
    project,
    defaultsIn: (folder) => byFolder.get(folder) ?? options,
    handWrittenFiles: lazy(() => handWrittenFiles(project, new Set(resolved.models.map(({ path }) => path)))),
  };
  const { models, broken } = await completeMarts(resolved, setting, request, diagnostics);
  const included = [...files.included].sort();
  const own = [...ownFolders(shared, models), ...derived.flatMap((one) => one.ownFolders)];
  const inputs = { folders: project.folders, configs, included, own };
  const value: Workspace = {
    ...setting,
    vault: createVault(models),
    configs,
    included,
    options: shared,
    dbtVersion,
    place: (option) => placeOfOption(options, [option]),
    derivations: derived.flatMap(({ derivation }) => derivation ?? []),
    output: request.output === undefined ? undefined : relativeTo(project.root, request.output),
  };
  if (!hasErrors(diagnostics)) return { value, diagnostics, inputs };
  const mayLackAny = hasGaps || derived.some((one) => hasErrors(one.diagnostics));
  return { remainder: options.sound ? remainderOf(value, broken, mayLackAny) : undefined, diagnostics, inputs };
}

/** `withHandWritten`, for a command that must not load the reader in a project that has no such models. */
export async function wholeVault(workspace: Workspace): Promise<Workspace> {
  if (workspace.handWrittenFiles().length === 0) return workspace;
  return (await import("./on-demand.ts")).withHandWritten(workspace);
}

/** One dbt runs the whole project, whichever config names its version. */
function dbtVersionIn(root: OptionLayers, entries: readonly ModelEntry[]): string | undefined {
  return (
    root.merged.dbt_version ?? entries.find(({ options }) => options.merged.dbt_version)?.options.merged.dbt_version
  );
}

/** Every `dbtvault.yml`, and each `metadv.yml` under `model-paths`, sorted. */
export function configsOf(project: Project, unsaved?: VaultRequest["unsaved"]): string[] {
  const isConfig = (path: string) => isConfigFile(path) || (isMetadvFile(path) && isInside(path, project.paths.models));
  return [...new Set([...project.files, ...(unsaved?.keys() ?? [])].filter(isConfig))].sort();
}

function needlessOutput({ output }: VaultRequest): Diagnostic[] {
  if (output === undefined) return [];
  const message = "--output is for the models of a metadv.yml, and there is none under model-paths.";
  return [diagnostic("bad-command-line", message, undefined, "For those of a dbtvault.yml, set target_path.")];
}

function ownFolders(shared: ModelOptions, models: readonly Model[]): string[] {
  const all = new Set([shared, ...models.map(({ options }) => options)]);
  const folders = new Set([...all].flatMap(({ templates, validationsDir }) => [templates, validationsDir]));
  return [...folders].filter((folder) => folder !== undefined);
}

/** The package that `--package` names, if it is given. */
export function packageOption(typed: string | undefined): Result<MacroPackage> {
  const value = typed === undefined ? undefined : packageNamed(typed);
  if (value || typed === undefined) return { value, diagnostics: [] };
  const hint = suggestFrom(
    typed,
    PACKAGES.map(({ name }) => name),
  );
  const message = `--package ${typed} is not a package that dbtv-gen writes for.`;
  const more = "dimensional, anchor and packs of your own need a metadv.yml.";
  return { diagnostics: [diagnostic("bad-command-line", message, undefined, `${hint} ${more}`)] };
}

interface ResolvedModels {
  models: Model[];
  broken: Broken[];
}

/** After another error, a mart may seem wrong only because a model is missing, so it is left out in silence. */
async function completeMarts(
  resolved: ResolvedModels,
  setting: MartSetting,
  { isForEdits }: VaultRequest,
  diagnostics: Diagnostic[],
): Promise<ResolvedModels> {
  if (!resolved.models.some((model) => model.package === MARTS.name)) return resolved;
  const { withMarts } = await import("./on-demand.ts");
  const { models, failed, diagnostics: found } = withMarts(resolved.models, setting, isForEdits);
  if (!hasErrors(diagnostics)) diagnostics.push(...found);
  const broken = failed.map(({ name, type }) => ({ name, spec: { name, model_type: type, dbtvault_arguments: null } }));
  return { models, broken: [...resolved.broken, ...broken] };
}

function resolverOf(project: Project, override: MacroPackage | undefined): Resolver {
  return (entry) => resolveModel(entry, project, override);
}

function resolveModels(entries: readonly Entry[], resolve: Resolver, diagnostics: Diagnostic[]): ResolvedModels {
  const models: Model[] = [];
  const broken: Broken[] = [];
  const dependents = new Map<Model, Resolved["among"]>();
  const taken = new Map<string, { name: string; entry: ModelEntry }>();
  for (const entry of withProgress("Resolving models", entries)) {
    const { value: model, among, naming, diagnostics: found } = resolve(entry);
    for (const problem of found) diagnostics.push(problem);
    if (model) models.push(model);
    else broken.push({ spec: entry.spec, name: naming?.name });
    if (model && among) dependents.set(model, among);
    if (!naming) continue;
    const id = naming.name.normalize().toLowerCase();
    const first = taken.get(id);
    if (first) {
      diagnostics.push(repeatedName(naming.name, entry, first));
      broken.push({ spec: first.entry.spec, name: first.name }, { spec: entry.spec, name: naming.name });
    } else taken.set(id, { name: naming.name, entry });
  }
  if (dependents.size === 0) return { models, broken };
  const vault = createVault(models);
  const others = { vault, columns: new ColumnFinder(vault) };
  return { models: models.map((model) => dependents.get(model)?.(others) ?? model), broken };
}

function repeatedName(name: string, entry: Entry, first: { name: string; entry: ModelEntry }): Diagnostic {
  const { file, line } = first.entry.place.at("name").locate();
  const message =
    name === first.name
      ? `The name ${name} is already used by the model at ${file}:${line}.`
      : `${name} differs only in letter case from ${first.name} at ${file}:${line}. They would share a table, and on some systems a file.`;
  const prefixHelps = !entry.options.merged.use_prefix && entry.spec.model_type !== first.entry.spec.model_type;
  const hint =
    prefixHelps && !entry.derived
      ? "Rename one, or set use_prefix: true, which gives each type its own prefix."
      : "Rename or remove one.";
  return diagnostic("duplicate-model", message, entry.place.at("name").locate(), hint);
}
