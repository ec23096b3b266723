import { pairUp } from "../../base/pairs.ts";
import { listed } from "../../base/words.ts";
import { changedCustomCode, customCodeOf } from "../../packages/custom-code.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { ColumnFinder } from "../../vault/columns.ts";
import { holdsHistory } from "../../vault/history.ts";
import { behindCustomCode, changedSetting, type Recipe } from "../../vault/lineage/recipe.ts";
import type { Recipes } from "../../vault/lineage/recipes.ts";
import type { Model } from "../../vault/model.ts";
import type { Column, ColumnRole } from "../../vault/table.ts";
import type { Difference, Differences } from "./difference.ts";

/** How the columns of one table differ. */
export interface ColumnChanges {
  added: Column[];
  removed: Column[];
  /** Each of today's columns that was there before, under whichever name. */
  kept: KeptColumn[];
  /** What changes in the table's own wrapper, macro or Jinja, and so may change any column. */
  customCode?: string;
}

interface KeptColumn {
  old: Column;
  now: Column;
  difference?: Difference;
}

/** A table has one column, or one list of them, in each of these roles, so a new one takes the old one's place. */
const SINGULAR = new Set<ColumnRole>(["key", "hashdiff", "load-date", "record-source"]);
const HASHED = new Set<ColumnRole>(["key", "foreign-key", "hashdiff"]);
/** The name of the column that stands for all those that a table passes on from outside the vault. */
const ALL_OTHERS = "*";
/** Looking for renames compares every removed column with every added one. */
const MOST_RENAME_TRIES = 10_000;

export function compareColumns(old: Model, now: Model, differences: Differences): ColumnChanges {
  const [before, after] = differences.versions;
  const compare = (a: Column, b: Column): KeptColumn => {
    const recipes = [recipeOf(old, a, differences.before), recipeOf(now, b, differences.after)] as const;
    const difference =
      differences.between(...recipes) ?? (HASHED.has(b.role) ? rehashed(recipes[1], differences) : undefined);
    return { old: a, now: b, difference };
  };
  const [a, b] = [storedColumns(old, before.columns), storedColumns(now, after.columns)];
  const named = pairUp(a, b, ({ name }) => columnId(name));
  const renamed = renames(named.removed, named.added, compare);
  const taken = new Set(renamed.flatMap((kept) => [kept.old, kept.now]));
  const left = (columns: Column[]) => columns.filter((column) => !taken.has(column));
  const roleOf = ({ role }: Column) => (SINGULAR.has(role) && now.table.keepsHistory ? role : undefined);
  const { pairs, added, removed } = pairUp(left(named.removed), left(named.added), roleOf);
  const kept = [...[...named.pairs, ...pairs].map((pair) => compare(...pair)), ...renamed];
  const customCode = changedCustomCode(customCodeOf(old, before.jinja), customCodeOf(now, after.jinja));
  // A column that the table passes on under an exclusion exists, though nothing else says so.
  const [was, is] = [exclusions(old, a, b), exclusions(now, a, b)];
  const passed = (from: string[], to: string[]): Column[] =>
    old.table.passThrough && now.table.passThrough
      ? pairUp(from, to, columnId).removed.map((name) => ({ name, role: "payload", path: [] }))
      : [];
  return { added: [...added, ...passed(was, is)], removed: [...removed, ...passed(is, was)], kept, customCode };
}

export function isRenamed({ old, now }: KeptColumn): boolean {
  return columnId(old.name) !== columnId(now.name);
}

export function namesOf(columns: readonly Column[]): string {
  return listed(columns.map(({ name }) => (name === ALL_OTHERS ? "all other columns of its source" : name)));
}

function storedColumns(model: Model, finder: ColumnFinder): readonly Column[] {
  const { columns, complete } = finder.columnsOf(model);
  const pass = model.table.passThrough;
  return pass && !complete && holdsHistory(model)
    ? [...columns, { name: ALL_OTHERS, role: pass.role, path: pass.path }]
    : columns;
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

/** A hash that a hand-written model makes by calling a package depends on that package's vars. */
function rehashed(recipe: Recipe, differences: Differences): Difference | undefined {
  for (const source of recipe.kind === "stored" ? recipe.sources : []) {
    const raw = behindCustomCode(source.recipe);
    const [old = {}, now = {}] = raw.kind === "raw" ? differences.outside.hashSettingsOf(raw.relation) : [];
    const cause = changedSetting(old, now);
    if (cause) return { cause, certain: false };
  }
  return undefined;
}
