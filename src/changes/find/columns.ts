import { pairUp } from "../../base/pairs.ts";
import { changedCustomCode, customCodeOf } from "../../packages/custom-code.ts";
import { columnId, columnSetId, isSameColumn } from "../../syntax/sql/names.ts";
import type { ColumnFinder } from "../../vault/columns.ts";
import type { Recipe } from "../../vault/lineage/recipe.ts";
import type { Recipes } from "../../vault/lineage/recipes.ts";
import type { Model } from "../../vault/model.ts";
import type { Column, ColumnRole } from "../../vault/table.ts";
import type { ColumnChange } from "../change.ts";
import type { Difference, Differences } from "../difference.ts";
import { declaredRenames } from "../renames.ts";

interface KeptColumn {
  old: Column;
  now: Column;
  difference?: Difference;
}

/** A table has one column, or one list of them, in each of these roles, so a new one takes the old one's place. */
const SINGULAR = new Set<ColumnRole>(["key", "hashdiff", "load-date", "record-source"]);
/** The roles by which a load decides whether a row is new. */
const DECIDING = new Set<ColumnRole>(["key", "dependent-key", "hashdiff", "load-date", "computed"]);
/** The name of the column that stands for all those that a table passes on from outside the vault. */
export const ALL_OTHERS = "*";
/** Looking for renames compares every removed column with every added one. */
const MOST_RENAME_TRIES = 10_000;

interface PairedColumns {
  kept: KeptColumn[];
  gained: Column[];
  lost: Column[];
}

export function columnChanges(old: Model, now: Model, isLoaded: boolean, differences: Differences): ColumnChange[] {
  const [before, after] = differences.versions;
  const { kept, gained, lost } = pairColumns(old, now, isLoaded, differences);
  const customCode = changedCustomCode(customCodeOf(old, before.jinja), customCodeOf(now, after.jinja));
  const regrained = isLoaded ? otherGrain(old, now, kept, [...gained, ...lost]) : undefined;
  if (regrained) return [regrained];
  return [
    ...(customCode ? [{ kind: "custom-code" as const, cause: customCode }] : []),
    ...kept.flatMap(keptColumnChanges),
    ...gained.map((column) => ({ kind: "column-added" as const, column })),
    ...lost.map((column) => ({ kind: "column-removed" as const, column })),
  ];
}

/** Pairs columns by `renamed_from`, then by name, then by equal values, then by a role that only one column has. */
function pairColumns(old: Model, now: Model, isLoaded: boolean, differences: Differences): PairedColumns {
  const [before, after] = differences.versions;
  const compare = (from: Column, to: Column): KeptColumn => {
    const difference = differences.between(
      recipeOf(old, from, differences.before),
      recipeOf(now, to, differences.after),
    );
    return { old: from, now: to, difference };
  };
  const was = comparedColumns(old, isLoaded, before.columns);
  const is = comparedColumns(now, isLoaded, after.columns);
  const declared = declaredRenames(old, now, was, is);
  const byName = pairUp(
    was.filter((column) => !declared.some(([from]) => from === column)),
    is.filter((column) => !declared.some(([, to]) => to === column)),
    ({ name }) => columnId(name),
  );
  const byValue = renames(byName.removed, byName.added, compare);
  const taken = new Set(byValue.flatMap((kept) => [kept.old, kept.now]));
  const unpaired = (columns: Column[]) => columns.filter((column) => !taken.has(column));
  const roleOf = ({ role }: Column) => (SINGULAR.has(role) && now.table.keepsHistory ? role : undefined);
  const byRole = pairUp(unpaired(byName.removed), unpaired(byName.added), roleOf);
  const pairs = [...declared, ...byName.pairs, ...byRole.pairs];
  return {
    kept: [...pairs.map((pair) => compare(...pair)), ...byValue],
    gained: [...byRole.added, ...excludedOnlyIn(old, now, was, is)],
    lost: [...byRole.removed, ...excludedOnlyIn(now, old, was, is)],
  };
}

function keptColumnChanges({ old, now, difference }: KeptColumn): ColumnChange[] {
  const changes: ColumnChange[] = [];
  if (difference) changes.push({ kind: "new-recipe", old, now, difference });
  if (!isSameColumn(old.name, now.name)) changes.push({ kind: "column-renamed", old, now });
  return changes;
}

/** A change after which loaded and new rows do not mean the same. */
function otherGrain(
  old: Model,
  now: Model,
  kept: readonly KeptColumn[],
  others: readonly Column[],
): ColumnChange | undefined {
  const [a, b] = [old.table, now.table];
  if (a.kind !== b.kind) return { kind: "other-kind" };
  const names = new Map(kept.map((column) => [columnId(column.old.name), columnId(column.now.name)]));
  const was = a.grain.map((name) => names.get(columnId(name))).sort();
  if (a.grain.length > 0 && b.grain.length > 0 && was.join() !== columnSetId(b.grain)) return { kind: "other-grain" };
  const columns = others.filter(({ role }) => role === "foreign-key");
  if (columns.length > 0) return { kind: "other-parents", columns };
  const recast = kept.find(
    ({ old, now }) => old.role !== now.role && (DECIDING.has(old.role) || DECIDING.has(now.role)),
  );
  return recast && { kind: "other-role", old: recast.old, now: recast.now };
}

function comparedColumns(model: Model, isLoaded: boolean, finder: ColumnFinder): readonly Column[] {
  const { columns, complete } = finder.columnsOf(model);
  const pass = model.table.passThrough;
  return pass && !complete && isLoaded ? [...columns, { name: ALL_OTHERS, role: pass.role, path: pass.path }] : columns;
}

/** The source columns that one version leaves out of its payload and the other passes on. Only the exclusion names them. */
function excludedOnlyIn(model: Model, other: Model, ...known: (readonly Column[])[]): Column[] {
  const [own, theirs] = [model.table.passThrough, other.table.passThrough];
  if (!own || !theirs || own.except.length === 0) return [];
  const knownIds = new Set(known.flat().map(({ name }) => columnId(name)));
  const unknown = own.except.filter((name) => !knownIds.has(columnId(name)));
  return pairUp(unknown, theirs.except, columnId).removed.map((name) => ({ name, role: "payload", path: [] }));
}

function recipeOf(model: Model, column: Column, recipes: Recipes): Recipe {
  return model.table.kind === "stage" ? recipes.of(model, column.name) : recipes.stored(model, column);
}

function renames(removed: Column[], added: Column[], compare: (a: Column, b: Column) => KeptColumn): KeptColumn[] {
  if (removed.length * added.length > MOST_RENAME_TRIES) return [];
  const free = new Set(added);
  return removed.flatMap((old) => {
    const now = [...free].find((column) => column.role === old.role && !compare(old, column).difference);
    if (!now) return [];
    free.delete(now);
    return { old, now };
  });
}
