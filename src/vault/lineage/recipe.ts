import type { Dependencies } from "../../dbt/jinja-context.ts";
import type { Formula, HashSettings, Relation } from "../table.ts";
import { relationName } from "../vault.ts";

/** How a column's value is made, regardless of how it is renamed on the way. */
export type Recipe = Raw | SqlExpression | Operation | Opaque | Stored;

/** A column of something outside the vault. `*` stands for all of them. */
export interface Raw {
  kind: "raw";
  relation: Relation;
  name: string;
}

/** SQL or a constant, as tokens. */
export interface SqlExpression {
  kind: "expression";
  parts: readonly (string | Recipe)[];
  text: string;
  dependencies: Dependencies;
}

/** What a package does with some values: join, hash or rank them, or replace a null. */
export interface Operation {
  kind: "operation";
  formula: Formula;
  parts: readonly Recipe[];
  settings: HashSettings;
  /** The table that a `joined` value comes from. Its rows decide the value too. */
  joins?: Relation;
  /** For a hash of all other columns, the `columnId` of those left out. */
  except: readonly string[];
}

/** A value that passes through SQL or Jinja that cannot be followed. */
export interface Opaque {
  kind: "opaque";
  customCode: Dependencies;
  inner: Recipe;
  /** The other columns that it may be made from, by `columnId`. */
  others: ReadonlyMap<string, Recipe>;
}

/** A column of a hub, link, satellite or the like, as each of its sources fills it. */
export interface Stored {
  kind: "stored";
  name: string;
  sources: readonly SourceRecipe[];
}

export interface SourceRecipe {
  name: string;
  /** The relation outside the vault at which its chain of stages starts. */
  root: string;
  /** Its own names for the table's key, which tell two roles of one stage apart. */
  role: string;
  /** Its own name for the column. */
  column?: string;
  recipe: Recipe;
}

const LONGEST_SHOWN = 80;
const DEEPEST_SHOWN = 3;

/** A recipe in a few words, for a message. */
export function shown(recipe: Recipe, depth = 0): string {
  if (depth > DEEPEST_SHOWN) return "…";
  const text = wordsFor(recipe, (part) => shown(part, depth + 1));
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN - 1)}…` : text;
}

function wordsFor(recipe: Recipe, show: (part: Recipe) => string): string {
  switch (recipe.kind) {
    case "raw":
      return recipe.name === "*" ? `the columns of ${relationName(recipe.relation)}` : recipe.name;
    case "expression":
      return recipe.text.trim().replace(/\s+/g, " ");
    case "opaque":
      return show(recipe.inner);
    case "stored":
      return recipe.name;
    case "operation":
      return operationWords(recipe, recipe.parts.slice(0, 12).map(show).join(", "));
  }
}

function operationWords({ formula: { method, detail } }: Operation, parts: string): string {
  if (method === "null-replaced") return `${parts} with ${detail} for null`;
  const words = { derived: "", hashed: "the hash of ", ranked: "the rank over ", joined: "a join on " };
  return `${words[method]}[${parts}]`;
}

export function behindCustomCode(recipe: Recipe): Exclude<Recipe, Opaque> {
  return recipe.kind === "opaque" ? behindCustomCode(recipe.inner) : recipe;
}

/** The recipe itself, if it is a hash. */
export function asHash(recipe: Recipe): Operation | undefined {
  const inner = behindCustomCode(recipe);
  return inner.kind === "operation" && inner.formula.hash ? inner : undefined;
}

export function changedSetting(old: HashSettings, now: HashSettings): string | undefined {
  const name = Object.keys(old).find((key) => key in now && old[key] !== now[key]);
  return name && `${name} changes from ${old[name]} to ${now[name]}`;
}

export function isReordered(old: Operation, now: Operation): boolean {
  const [a = [], b = []] = [old, now].map(({ parts }) => parts.map((part) => shown(part).toLowerCase()));
  return a.join() !== b.join() && a.toSorted().join() === b.toSorted().join();
}
