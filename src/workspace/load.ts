import { ConfigFiles } from "../config/files.ts";
import { isConfigFile, type ModelEntry, readConfigs } from "../config/read-configs.ts";
import { type Diagnostic, diagnostic, hasErrors, type Result } from "../diagnostics/diagnostic.ts";
import { suggestFrom } from "../diagnostics/suggest.ts";
import { PACKAGES, packageNamed, VOCABULARY } from "../packages/index.ts";
import type { MacroPackage } from "../packages/package.ts";
import { loadProject, type ProjectRequest } from "../project/load-project.ts";
import type { Project } from "../project/project.ts";
import { ColumnFinder } from "../vault/columns.ts";
import type { Model } from "../vault/model.ts";
import { createVault } from "../vault/vault.ts";
import { modelOptions, type Resolved, resolveModel } from "./resolve-model.ts";
import type { Workspace } from "./workspace.ts";

export interface VaultRequest {
  /** Overrides the `package` option everywhere. */
  package?: string;
  /** Texts that stand in for the configs at their paths, or add to them. */
  unsaved?: ReadonlyMap<string, string>;
}

export interface Loaded extends Result<Workspace> {
  /**
   * What the result depends on, known after a failure too: the searched folders as absolute paths, the project's root
   * first, and the included files.
   */
  inputs: { folders: readonly string[]; included: readonly string[] };
}

export async function loadWorkspace(request: ProjectRequest & VaultRequest): Promise<Loaded> {
  const { value: project, diagnostics } = loadProject(request);
  return project ? loadVault(project, request) : { diagnostics, inputs: { folders: [], included: [] } };
}

/** Reads every config of a project. With an error anywhere there is no workspace, but all errors are reported. */
export async function loadVault(project: Project, request: VaultRequest = {}): Promise<Loaded> {
  const { value: override, diagnostics: unknown } = packageOption(request.package);
  if (unknown.length > 0) return { diagnostics: unknown, inputs: { folders: project.folders, included: [] } };
  const configs = [...new Set([...project.files, ...(request.unsaved?.keys() ?? [])].filter(isConfigFile))].sort();
  const files = new ConfigFiles(project.root, request.unsaved);
  const { entries, options, diagnostics } = readConfigs(configs, files, VOCABULARY);
  const models = resolveModels(entries, project, override, diagnostics);
  const included = [...files.included].sort();
  const inputs = { folders: project.folders, included };
  if (hasErrors(diagnostics)) return { diagnostics, inputs };
  const value = { project, vault: createVault(models), configs, included, options: modelOptions(options, project) };
  return { value, diagnostics, inputs };
}

/** The package that `--package` names, if it is given. */
export function packageOption(typed: string | undefined): Result<MacroPackage> {
  const value = typed === undefined ? undefined : packageNamed(typed);
  if (value || typed === undefined) return { value, diagnostics: [] };
  const hint = suggestFrom(
    typed,
    PACKAGES.map(({ name }) => name),
  );
  return {
    diagnostics: [
      diagnostic("bad-command-line", `--package ${typed} is not a package that dbtv-gen writes for.`, undefined, hint),
    ],
  };
}

function resolveModels(
  entries: readonly ModelEntry[],
  project: Project,
  override: MacroPackage | undefined,
  diagnostics: Diagnostic[],
): Model[] {
  const models: Model[] = [];
  const dependents = new Map<Model, Resolved["among"]>();
  const taken = new Map<string, { name: string; entry: ModelEntry }>();
  for (const entry of entries) {
    const { value: model, among, naming, diagnostics: found } = resolveModel(entry, project, override);
    for (const problem of found) diagnostics.push(problem);
    if (model) models.push(model);
    if (model && among) dependents.set(model, among);
    if (!naming) continue;
    const id = naming.name.normalize().toLowerCase();
    const first = taken.get(id);
    if (first) diagnostics.push(repeatedName(naming.name, entry, first));
    else taken.set(id, { name: naming.name, entry });
  }
  if (dependents.size === 0) return models;
  const vault = createVault(models);
  const others = { vault, columns: new ColumnFinder(vault) };
  return models.map((model) => dependents.get(model)?.(others) ?? model);
}

function repeatedName(name: string, entry: ModelEntry, first: { name: string; entry: ModelEntry }): Diagnostic {
  const { file, line } = first.entry.place.at("name").locate();
  const message =
    name === first.name
      ? `The name ${name} is taken by the model at ${file}:${line}.`
      : `${name} differs only in letter case from ${first.name} at ${file}:${line}. They would share a table, and on some systems a file.`;
  const prefixHelps = !entry.options.merged.use_prefix && entry.spec.model_type !== first.entry.spec.model_type;
  const hint = prefixHelps
    ? "Rename one, or set use_prefix: true, which tells the types apart."
    : "Rename or remove one.";
  return diagnostic("duplicate-model", message, entry.place.at("name").locate(), hint);
}
