import { contentsOf } from "../dbt/contents.ts";
import { changedDependency, JinjaContext } from "../dbt/jinja-context.ts";
import { versionedModels } from "../dbt/model-versions.ts";
import type { Project } from "../dbt/project.ts";
import { describedAgain, filledIn, vaultOf } from "../load/describe.ts";
import { readHandWritten } from "../load/hand-written/vault.ts";
import type { Workspace } from "../load/workspace.ts";
import { PACKAGES } from "../packages/index.ts";
import { ColumnFinder } from "../vault/columns.ts";
import type { Model } from "../vault/model.ts";
import type { Vault } from "../vault/vault.ts";
import { effectiveConfigIn, isSameSql, type OwnFile, ownFilesOf } from "./hand-written.ts";

/** One side of the comparison. */
export interface Version extends Side {
  project: Project;
  /** The configs' models and the hand-written vault models, with their vars filled in. */
  vault: Vault;
  /** The hand-written models whose macro call could be read. */
  understood: ReadonlyMap<string, Model>;
  columns: ColumnFinder;
  jinja: JinjaContext;
}

interface Side {
  workspace: Workspace;
  ownFile(name: string): OwnFile | undefined;
}

export type Versions = readonly [before: Version, after: Version];

export function versionsOf(earlier: Workspace, today: Workspace): Versions {
  const sideOf = (workspace: Workspace): Side => ({ workspace, ownFile: ownFilesOf(workspace.project) });
  const [before, after] = [sideOf(earlier), sideOf(today)];
  const [was, is] = [understoodIn(before, after), understoodIn(after, before)];
  return [
    versionOf(before, was, [...today.vault.models, ...is.values()]),
    versionOf(after, is, [...earlier.vault.models, ...was.values()]),
  ];
}

/** The first var or macro that some Jinja uses and that is not the same in both versions. */
export function changedBehind(jinja: string, [before, after]: Versions, use?: "text"): string | undefined {
  return changedDependency(before.jinja.dependenciesOf(jinja, use), after.jinja.dependenciesOf(jinja, use));
}

function versionOf(side: Side, understood: ReadonlyMap<string, Model>, others: readonly Model[]): Version {
  const { project, vault: listed } = side.workspace;
  const models = new Map([...listed.byName, ...understood]);
  for (const other of others) {
    const file = models.has(other.name) ? undefined : side.ownFile(other.name);
    if (file) models.set(other.name, standIn(other, file, project));
  }
  const vault = vaultOf(
    [...models.values()].map((model) => withVersionAlias(filledIn(model, project), project)),
    project,
  );
  const packageNames = PACKAGES.map(({ name }) => name);
  const jinja = new JinjaContext(project, packageNames);
  return { ...side, project, vault, understood, columns: new ColumnFinder(vault), jinja };
}

/**
 * The hand-written models of one side that can be read. dbt runs a person's file even if a config lists the model, so
 * the file is what is compared. Only where it is the same on both sides is the config's entry compared.
 */
function understoodIn(side: Side, other: Side): Map<string, Model> {
  const { project, vault } = side.workspace;
  const files = contentsOf(project)
    .nodeFiles()
    .flatMap(({ name }) => {
      const file = side.ownFile(name);
      if (!file || (vault.byName.has(name) && isSameSql(file, other.ownFile(name)))) return [];
      return { name, path: file.file, text: file.text };
    });
  const { models } = readHandWritten(files, side.workspace);
  return new Map(models.map((model) => [model.name, model]));
}

/** The keys that decide where a table is and whether it is kept, which a hand-written file sets for itself. */
const PLACING = ["materialized", "alias", "schema", "database", "enabled", "full_refresh"];

/** A file that cannot be read is assumed to do what the other side's model does, so that lineage does not end at it. */
function standIn(model: Model, file: OwnFile, project: Project): Model {
  const set = effectiveConfigIn(file, model.name, project);
  const effectiveConfig = Object.fromEntries([
    ...Object.entries(model.effectiveConfig).filter(([key]) => !PLACING.includes(key)),
    ...Object.entries(set).filter(([key]) => PLACING.includes(key)),
  ]);
  return describedAgain({ ...model, path: file.file, effectiveConfig }, project);
}

/** dbt names a version's table after the model and the version, whatever its file is called. */
function withVersionAlias(model: Model, project: Project): Model {
  const alias = versionedModels(project).tables.get(model.name);
  return alias ? { ...model, effectiveConfig: { alias, ...model.effectiveConfig } } : model;
}
