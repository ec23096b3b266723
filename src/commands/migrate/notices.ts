import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { listed } from "../../base/words.ts";
import type { Comparison } from "../../changes/compare.ts";
import type { Work } from "../../changes/migrations/find/index.ts";
import type { Refusal } from "../../changes/migrations/refusal.ts";
import { isDeclaredNew, type TableWork } from "../../changes/migrations/work.ts";
import type { Version } from "../../changes/version.ts";
import { adaptersOf } from "../../dbt/adapters.ts";
import { contentsOf } from "../../dbt/contents.ts";
import type { Project } from "../../dbt/project.ts";
import { mayBeVaultModel } from "../../load/hand-written/files.ts";
import { coveredWarehouses, uncoveredAdapters } from "../../packages/dialect/coverage.ts";
import { isSameColumn } from "../../syntax/sql/names.ts";
import { isMart } from "../../vault/kinds.ts";
import { columnNamed } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Column } from "../../vault/table.ts";

export function refused({ model, why, hint, place }: Refusal): Diagnostic {
  return diagnostic("cannot-migrate", `${model.name} cannot be migrated: ${why}.`, place.locate(), hint);
}

export function unsupportedWarehouse(project: Project): Diagnostic[] {
  const adapters = uncoveredAdapters(project);
  if (adapters.length === 0 || adapters.length < adaptersOf(project).length) return [];
  const message = `Migrations run on ${coveredWarehouses()}, not on ${listed(adapters, "or")}.`;
  const hint = "Keep the loaded tables as they are, and load new models with the change beside them.";
  return [diagnostic("cannot-migrate", message, undefined, hint)];
}

/** Only a person knows whether an added column is a dropped one under a new name. Nothing is lost either way. */
export function possibleRenames({ tables }: Work): Diagnostic[] {
  const splits = tables.filter(({ isSplit }) => isSplit);
  const moved = new Set(splits.flatMap(({ columns }) => columns.map(({ was }) => was)));
  return tables.flatMap((table) => possibleRename(table, moved));
}

function possibleRename(
  { now, isSplit, columns, dropped = [] }: TableWork,
  moved: ReadonlySet<string | undefined>,
): Diagnostic[] {
  const gone = dropped.map(({ name }) => name).filter((name) => !moved.has(name));
  const added = columns
    .filter(({ column, was }) => was === undefined && !isDeclaredNew(now, column))
    .map(({ column }) => column.name);
  if (isSplit || gone.length === 0 || added.length === 0) return [];
  const message = `${now.name} loses ${listed(gone)} and gains ${listed(added)}. Is that a rename? The migration assumes that it is not, so loaded rows have no ${listed(added, "or")}.`;
  const hint = `If it is, add to the model, and run dbtv-gen migrate again: columns: {${added[0]}: {renamed_from: ${gone[0]}}}\nIf not, renamed_from: null ends this question.`;
  return [diagnostic("possible-rename", message, now.place.at("name").locate(), hint)];
}

/** A hand-written table that cannot be read keeps its old keys. */
export function unreadTables(tables: readonly TableWork[], { project, vault, ownFile }: Version): Diagnostic[] {
  if (!tables.some(({ columns }) => columns.some(({ column, recipe }) => recipe && column.role === "key"))) return [];
  return contentsOf(project)
    .nodeFiles()
    .filter(({ name }) => !vault.byName.has(name) && mayBeVaultModel(ownFile(name)?.text ?? "", project))
    .map(({ name, file }) => {
      const message = `${name} may store hashes, but it cannot be read as one macro call, so the migration leaves it out. Its rows would no longer join.`;
      const hint =
        "Describe it in a dbtvault.yml in an earlier commit, or keep its table and load a new one beside it.";
      return diagnostic("hand-written-hashes", message, { file }, hint);
    });
}

/** Warns that the old table of a split satellite still has history that no new one has. */
export function columnsLeftBehind({ removedBySplit, tables }: Work): Diagnostic[] {
  return [...removedBySplit].flatMap(([old, names]) => {
    const successor = tables.find((work) => work.old === old)?.now;
    if (!successor || names.length === 0) return [];
    const message = `${old.name} is split and removed, and no new satellite takes ${listed(names)}. That history stays in the old table, which has no model and gets no later migration.`;
    const hint = `To keep it in the vault, add to ${successor.name}, and run dbtv-gen migrate again: renamed_from: ${old.name}\nOtherwise do not drop the old table while you need those values.`;
    return diagnostic("column-left-behind", message, successor.place.at("name").locate(), hint);
  });
}

/** A mart follows its satellites, so it can lose a column without an edit of its own. */
export function narrowedMarts(work: Work, { changes }: Comparison): Diagnostic[] {
  return changes.flatMap((change) => {
    if (change.kind !== "edited" || !isMart(change.old.table)) return [];
    const { old, now } = change;
    return old.table.columns
      .filter(({ name }) => !columnNamed(now.table, name))
      .flatMap((column) => lostByMart(old, now, column, work));
  });
}

function lostByMart(
  old: Model,
  now: Model,
  { name, from, path }: Column,
  { tables, removedBySplit }: Work,
): Diagnostic[] {
  const source = path[0] === "satellites" ? path[1] : old.table.inputs[0]?.name;
  const isIt = (other = "") => isSameColumn(other, from?.[0] ?? name);
  const works = tables.filter((work) => work.old.name === source);
  const isLost = works.some(
    (work) => removedBySplit.has(work.old) || work.dropped?.some((column) => isIt(column.name)),
  );
  if (!isLost) return [];
  const successor = works.find(({ isSplit, columns }) => isSplit && columns.some(({ was }) => isIt(was)))?.now.name;
  if (successor && now.table.inputs.some((input) => input.name === successor)) return [];
  const message = `${now.name} loses ${name}, which ${successor ? `moves from ${source} to ${successor}` : `${source} no longer loads`}.`;
  const hint = successor
    ? `To keep it, add ${successor} to the satellites of ${now.name}, and run dbtv-gen migrate again.`
    : `Change the queries that read it. Its loaded values stay in the table of ${source}.`;
  return [diagnostic("mart-loses-column", message, now.place.at("name").locate(), hint)];
}
