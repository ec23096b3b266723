import { groupBy } from "../../base/collections.ts";
import { catalogPath, readCatalog } from "../../dbt/catalog.ts";
import { type DbtVersion, findDbtVersion, type TestSyntax, testSyntaxOf } from "../../dbt/dbt-version.ts";
import type { Project } from "../../dbt/project.ts";
import type { Workspace } from "../../load/workspace.ts";
import { packageNamed } from "../../packages/index.ts";
import type { Model } from "../../vault/model.ts";

/** What dbtv-gen found in a project. These are the keys of `debug --json`. */
export interface Findings {
  project: { name: string; root: string; modelPaths: readonly string[]; targetFolder: string };
  /** `models` is null where an error keeps the vault from loading. */
  configs: { path: string; models: number | null }[];
  included: readonly string[];
  /** The packages that the vault's models are written for. */
  packages: FoundPackage[];
  dbt: DbtVersion & TestSyntax;
  /** `models` counts those of the vault that it has. */
  catalog: { path: string; state: "found" | "missing" | "invalid"; madeAt?: string; models?: number };
}

export interface FoundPackage {
  name: string;
  models: number;
  state: "installed" | "listed" | "absent" | "not-needed";
  version?: string;
  folder?: string;
}

/** Without a workspace, as after an error in a config, it tells what the project alone shows. */
export function findings(project: Project, configs: readonly string[], workspace?: Workspace): Findings {
  const { name, root, paths } = project;
  const models = workspace?.vault.models ?? [];
  const byConfig = groupBy(models, ({ configFile }) => configFile);
  const version = findDbtVersion(project, workspace?.dbtVersion);
  return {
    project: { name, root, modelPaths: paths.models, targetFolder: paths.target },
    configs: configs.map((path) => ({ path, models: workspace ? (byConfig.get(path)?.length ?? 0) : null })),
    included: workspace?.included ?? [],
    packages: [...groupBy(models, (model) => model.package)].map(([used, all]) => packageIn(project, used, all.length)),
    dbt: { ...version, ...testSyntaxOf(project, version) },
    catalog: catalogIn(project, models),
  };
}

function packageIn(project: Project, name: string, models: number): FoundPackage {
  const found = project.packages.find((candidate) => candidate.name === name);
  if (!found) return { name, models, state: packageNamed(name)?.install ? "absent" : "not-needed" };
  return { name, models, state: found.folder ? "installed" : "listed", version: found.version, folder: found.folder };
}

function catalogIn(project: Project, models: readonly Model[]): Findings["catalog"] {
  const path = catalogPath(project);
  const { value: catalog, diagnostics } = readCatalog(project);
  if (!catalog) return { path, state: diagnostics.length > 0 ? "invalid" : "missing" };
  const madeAt = new Date(catalog.madeAt).toISOString();
  return { path, state: "found", madeAt, models: models.filter(({ name }) => catalog.find({ name })?.own).length };
}
