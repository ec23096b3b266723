import { pairUp } from "../../base/pairs.ts";
import { changedCustomCode, customCodeOf } from "../../packages/custom-code.ts";
import { columnId } from "../../syntax/sql/names.ts";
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

export function columnChanges(old: Model, now: Model, isLoaded: boolean, differences: Differences): ColumnChange[] {
  const [before, after] = differences.versions;
  const compare = (a: Column, b: Column): KeptColumn => {
    const recipes = [recipeOf(old, a, differences.before), recipeOf(now, b, differences.after)] as const;
    return { old: a, now: b, difference: differences.between(...recipes) };
  };
  const [a, b] = [storedColumns(old, isLoaded, before.columns), storedColumns(now, isLoaded, after.columns)];
  const declared = declaredRenames(old, now, a, b);
  const undeclared = (columns: readonly Column[], side: 0 | 1) =>
    columns.filter((column) => !declared.some((pair) => pair[side] === column));
  const named = pairUp(undeclared(a, 0), undeclared(b, 1), ({ name }) => columnId(name));
  const renamed = renames(named.removed, named.added, compare);
  const taken = new Set(renamed.flatMap((kept) => [kept.old, kept.now]));
  const left = (columns: Column[]) => columns.filter((column) => !taken.has(column));
  const roleOf = ({ role }: Column) => (SINGULAR.has(role) && now.table.keepsHistory ? role : undefined);
  const { pairs, added, removed } = pairUp(left(named.removed), left(named.added), roleOf);
  const kept = [...[...declared, ...named.pairs, ...pairs].map((pair) => compare(...pair)), ...renamed];
  const customCode = changedCustomCode(customCodeOf(old, before.jinja), customCodeOf(now, after.jinja));
  // A column that the table passes on under an exclusion exists, though nothing else says so.
  const [was, is] = [exclusions(old, a, b), exclusions(now, a, b)];
  const passed = (from: string[], to: string[]): Column[] =>
    old.table.passThrough && now.table.passThrough
      ? pairUp(from, to, columnId).removed.map((name) => ({ name, role: "payload", path: [] }))
      : [];
  const gained = [...added, ...passed(was, is)];
  const lost = [...removed, ...passed(is, was)];
  const regrained = isLoaded ? otherGrain(old, now, kept, [...gained, ...lost]) : undefined;
  if (regrained) return [regrained];
  return [
    ...(customCode ? [{ kind: "custom-code" as const, cause: customCode }] : []),
    ...kept.flatMap(keptColumnChanges),
    ...gained.map((column) => ({ kind: "column-added" as const, column })),
    ...lost.map((column) => ({ kind: "column-removed" as const, column })),
  ];
}

function keptColumnChanges({ old, now, difference }: KeptColumn): ColumnChange[] {
  const changes: ColumnChange[] = [];
  if (difference) changes.push({ kind: "new-recipe", old, now, difference });
  if (columnId(old.name) !== columnId(now.name)) changes.push({ kind: "column-renamed", old, now });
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
  if (a.grain.length > 0 && b.grain.length > 0 && was.join() !== b.grain.map(columnId).sort().join())
    return { kind: "other-grain" };
  const columns = others.filter(({ role }) => role === "foreign-key");
  if (columns.length > 0) return { kind: "other-parents", columns };
  const recast = kept.find(
    ({ old, now }) => old.role !== now.role && (DECIDING.has(old.role) || DECIDING.has(now.role)),
  );
  return recast && { kind: "other-role", old: recast.old, now: recast.now };
}

function storedColumns(model: Model, isLoaded: boolean, finder: ColumnFinder): readonly Column[] {
  const { columns, complete } = finder.columnsOf(model);
  const pass = model.table.passThrough;
  return pass && !complete && isLoaded ? [...columns, { name: ALL_OTHERS, role: pass.role, path: pass.path }] : columns;
}

function exclusions({ table }: Model, ...known: (readonly Column[])[]): string[] {
  const except = table.passThrough?.except ?? [];
  const ids = new Set(except.length > 0 ? known.flat().map(({ name }) => columnId(name)) : []);
  return except.filter((name) => !ids.has(columnId(name)));
}

function recipeOf(model: Model, column: Column, recipes: Recipes): Recipe {
  return model.table.kind === "stage" ? recipes.of(model, column.name) : recipes.stored(model, column);
}

function renames(removed: Column[], added: Column[], compare: (a: Column, b: Column) => KeptColumn): KeptColumn[] {
  if (removed.length * added.length > MOST_RENAME_TRIES) return [];
  const free = new Set(added);
  return removed.flatMap((old) => {
    const now = [...free].find((column) => column.role === old.role && !compare(old, column).difference);
    return now && free.delete(now) ? { old, now } : [];
  });
}
