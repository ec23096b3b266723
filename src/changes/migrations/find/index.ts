import { cached, groupBy, reachable } from "../../../base/collections.ts";
import { adaptersOf } from "../../../dbt/adapters.ts";
import { packageNamed } from "../../../packages/index.ts";
import { isSameColumn } from "../../../syntax/sql/names.ts";
import { hasRows, holdsHistory, isDerived, loadsInPlace, tableName } from "../../../vault/history.ts";
import type { Model } from "../../../vault/model.ts";
import { type ModelEdit, ofKind } from "../../change.ts";
import type { Comparison } from "../../compare.ts";
import type { Differences } from "../../difference.ts";
import { declaredPredecessor, newlyRenamedFrom } from "../../renames.ts";
import type { Version, Versions } from "../../version.ts";
import { backwards, inputsOf } from "../neighbours.ts";
import type { HashRecipe } from "../recipes/recipe.ts";
import { type Refusal, refusal } from "../refusal.ts";
import type { TableWork } from "../work.ts";
import { HashPlanner } from "./hashes.ts";
import { leftBehind, movedColumns, type ShrunkSatellite, splitOf } from "./splits.ts";
import { tableRefusals, tableWork, takenNames } from "./tables.ts";
import { ValueComparison } from "./value-comparison.ts";

export interface Work {
  tables: TableWork[];
  /** The PITs, bridges and views to drop. `now` is absent for one that is removed. */
  rebuilt: { old: Model; now?: Model }[];
  /** The tables that stay as they are, since all that changes is the name of a column in their source. */
  confirmed: { old: Model; now: Model }[];
  /** The satellites that a split removes, each with the columns that no new one takes. */
  removedBySplit: ReadonlyMap<Model, readonly string[]>;
  newlyCaseSensitive: ReadonlySet<HashRecipe>;
  refusals: Refusal[];
}

/** What a migration must do for some changes, and why it cannot where it cannot. */
export function findWork({ changes, differences }: Comparison): Work {
  const positions = new Map(differences.versions[1].vault.models.map((model, index) => [model, index]));
  const positionOf = ({ now }: ModelEdit) => positions.get(now) ?? 0;
  const edits = ofKind(changes, "edited").sort((a, b) => positionOf(a) - positionOf(b));
  const guessed = edits.filter((edit) => edit.isLoaded && isGuessed(edit, differences));
  const loaded = edits.filter((edit) => edit.isLoaded && !isGuessed(edit, differences));
  const values = new ValueComparison(loaded, differences);
  const refusals = loaded.flatMap((edit) => tableRefusals(edit, differences));
  const refused = new Set(refusals.map(({ model }) => model));
  const kept = loaded.filter(({ now }) => !refused.has(now)).map((edit) => tableWork(edit, differences, values));

  const removed = [...ofKind(changes, "removed"), ...guessed].map(({ old }) => old);
  const added = [...ofKind(changes, "added"), ...guessed].map(({ now }) => now);
  const shrunk = shrunkSatellites(kept, removed);
  const splits = added.filter(isSatellite).map((now) => splitOf(now, shrunk, differences, values));
  const filled = splits.flatMap(({ work }) => work ?? []);
  const hashes = new HashPlanner(differences, values);
  hashes.plan([...kept, ...filled]);

  const moved = new Set(loaded.filter(isMoved).map(({ now }) => now));
  const tables = [...kept.filter((work) => moved.has(work.now) || changesRows(work)), ...filled];
  refusals.push(
    ...added.flatMap((now) => unknownPredecessor(now, differences)),
    ...guessed.flatMap((edit) => undeclaredRename(edit, filled)),
    ...splits.flatMap((split) => split.refusal ?? []),
    ...kept.filter(({ now }) => isSatellite(now)).flatMap((work) => movedColumns(work, shrunk, differences, values)),
    ...hashes.refusals,
    ...tables.flatMap((work) => [...takenNames(work), ...workRefusals(work, differences)]),
  );
  const confirmed = loaded.filter((edit) => values.followsRename(edit) && !tables.some(({ now }) => now === edit.now));
  const removedBySplit = removed.filter((old) => filled.some((work) => work.old === old));
  return {
    tables,
    rebuilt: rebuiltFor(tables, edits, differences),
    confirmed,
    removedBySplit: new Map(removedBySplit.map((old) => [old, leftBehind(old, filled)])),
    newlyCaseSensitive: hashes.newlyCaseSensitive,
    refusals,
  };
}

function isMoved({ storage }: ModelEdit): boolean {
  return storage.some(({ kind }) => kind === "moved");
}

/** `diff` pairs two models that are alike. Rows move only where the config says that they are one. */
function isGuessed(edit: ModelEdit, { versions }: Differences): boolean {
  const { old, now } = edit;
  const isNamesake = old.name === now.name || old.baseName === now.baseName;
  return isMoved(edit) && !isNamesake && declaredPredecessor(now, versions[0].vault) !== old;
}

function isSatellite(model: Model): boolean {
  return model.table.kind === "satellite" && holdsHistory(model);
}

function shrunkSatellites(kept: readonly TableWork[], removed: readonly Model[]): ShrunkSatellite[] {
  const shrunk = [
    ...kept.map(({ old, dropped = [] }) => ({ old, lost: dropped })),
    ...removed.map((old) => ({ old, lost: old.table.columns })),
  ];
  return shrunk.filter(({ old, lost }) => isSatellite(old) && lost.length > 0);
}

function changesRows({ columns, dropped = [] }: TableWork): boolean {
  const isChanged = columns.some(
    ({ column, was = "", recipe, tracks }) => recipe || tracks || !isSameColumn(was, column.name),
  );
  return isChanged || dropped.length > 0;
}

function unknownPredecessor(now: Model, { versions }: Differences): Refusal[] {
  const name = newlyRenamedFrom(now, versions[0].vault);
  if (name === undefined || !holdsHistory(now)) return [];
  const why = declaredPredecessor(now, versions[0].vault) ? "another model continues too" : "the vault did not have";
  const hint = "Name the model whose rows it takes, or remove renamed_from.";
  return [refusal(now, `it is renamed from ${name}, which ${why}`, hint, now.place.at("renamed_from"))];
}

/** A satellite that gives its columns to several, or only some of them to one, is split. */
function undeclaredRename({ old, now, columns }: ModelEdit, filled: readonly TableWork[]): Refusal[] {
  const losesColumns = columns.some(({ kind }) => kind === "column-removed");
  const parts = filled.filter((work) => work.old === old);
  if (parts.length > 1 || (losesColumns && parts.length > 0)) return [];
  const hint = `If it is, give it renamed_from: ${old.name}. If it is to start empty, add it in one commit and remove ${old.name} in the next.`;
  return [refusal(now, `it is new and ${old.name} is gone, so it may be that table under a new name`, hint)];
}

function workRefusals({ old, now, isSplit, dropped = [] }: TableWork, { versions }: Differences): Refusal[] {
  const [before, after] = versions;
  if (now.table.kind === "stage")
    return [refusal(now, "it is a stage that is loaded in place", "Load a new stage beside it, or make it a view.")];
  if (dropped.length > 0 && !/dbtvault\.ya?ml$/i.test(now.configFile)) {
    const hint = "Keep the column, as a null if the source has lost it. dbtv-gen import enters a hand-written model.";
    return [refusal(now, "it loses a column, and only a dbtvault.yml can record that as kept", hint)];
  }
  const varOf = ({ project }: Version, name: string) => JSON.stringify(project.vars[name]);
  const ghostVar = packageNamed(now.package)?.hashing.ghostVars.find(
    (name) => varOf(before, name) !== varOf(after, name),
  );
  if (ghostVar) {
    const why = `${ghostVar} changes too, by which ghost records are known`;
    return [refusal(now, why, "Change that var in another commit.")];
  }
  const name = tableId(now, after);
  if (!isSplit && tableId(old, after) === name) return [];
  const holder = loadedByTable(versions).get(name)?.[0];
  const hint = "Move that table away first, in a migration of its own.";
  return holder ? [refusal(now, `its table would take the place of that of ${holder.name}`, hint)] : [];
}

function tableId(model: Model, { project }: Version): string {
  return tableName(model, adaptersOf(project)).toLowerCase();
}

const loadedByTable = cached(([before, after]: Versions) =>
  groupBy(before.vault.models.filter(holdsHistory), (model) => tableId(model, after)),
);

function rebuiltFor(
  tables: readonly TableWork[],
  edits: readonly ModelEdit[],
  { versions }: Differences,
): Work["rebuilt"] {
  const { vault } = versions[0];
  const outdated = edits.filter(isOutdated).map(({ old }) => old);
  const readers = backwards(vault, (model) => (isDerived(model) ? inputsOf(vault, model) : []));
  const affected = reachable([...tables.map(({ old }) => old), ...outdated], readers);
  const successors = new Map(edits.map(({ old, now }) => [old, now]));
  return vault.models
    .filter((old) => affected.has(old) && isDerived(old))
    .map((old) => ({ old, now: successors.get(old) }));
}

/** Whether the next run would leave a PIT or bridge with its old columns or values. */
function isOutdated({ old, now, columns }: ModelEdit): boolean {
  if (!isDerived(old) || !hasRows(old) || !loadsInPlace(now)) return false;
  return columns.some((change) =>
    change.kind === "new-recipe"
      ? change.difference.certain && !now.table.rewritesRows
      : change.kind.startsWith("column-"),
  );
}
