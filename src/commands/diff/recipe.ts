import type { Formula, HashSettings, Relation } from "../../vault/table.ts";
import { relationName } from "../../vault/vault.ts";
import type { Dependencies } from "./jinja-context.ts";

/** How a column's value is made, with the names that it bears on the way left out. */
export type Recipe = Raw | Expression | Step | Veiled | Stored;

/** A column of something outside the vault. `*` stands for all of them. */
export interface Raw {
  kind: "raw";
  relation: Relation;
  name: string;
}

/** SQL or a constant, as tokens. */
export interface Expression {
  kind: "expression";
  parts: readonly (string | Recipe)[];
  text: string;
  dependencies: Dependencies;
}

/** What a package does with some values: join, hash or rank them, or replace a null. */
export interface Step {
  kind: "step";
  formula: Formula;
  parts: readonly Recipe[];
  settings: HashSettings;
  /** For a hash of all other columns, the `columnId` of those left out. */
  except: readonly string[];
}

/** A value that passes through SQL or Jinja that cannot be followed. */
export interface Veiled {
  kind: "veiled";
  veil: Dependencies;
  inner: Recipe;
  /** The other columns that it may be made from, by `columnId`. */
  others: ReadonlyMap<string, Recipe>;
}

/** A column of a hub, link, satellite or the like, as each of its sources fills it. */
export interface Stored {
  kind: "stored";
  name: string;
  sources: readonly Source[];
}

export interface Source {
  name: string;
  /** The relation outside the vault at which its chain of stages starts. */
  root: string;
  /** Its own names for the table's key, which tell two roles of one stage apart. */
  role: string;
  /** Its own name for the column. */
  column?: string;
  recipe: Recipe;
}

const WIDEST = 80;
const DEEPEST = 3;

/** A recipe in a few words, for a message. */
export function shown(recipe: Recipe, depth = 0): string {
  if (depth > DEEPEST) return "…";
  const text = wordsFor(recipe, (part) => shown(part, depth + 1));
  return text.length > WIDEST ? `${text.slice(0, WIDEST - 1)}…` : text;
}

function wordsFor(recipe: Recipe, show: (part: Recipe) => string): string {
  switch (recipe.kind) {
    case "raw":
      return recipe.name === "*" ? `the columns of ${relationName(recipe.relation)}` : recipe.name;
    case "expression":
      return recipe.text.trim().replace(/\s+/g, " ");
    case "veiled":
      return show(recipe.inner);
    case "stored":
      return recipe.name;
    case "step":
      return stepWords(recipe, recipe.parts.slice(0, 12).map(show).join(", "));
  }
}

function stepWords({ formula: { method, detail } }: Step, parts: string): string {
  if (method === "null-replaced") return `${parts} with ${detail} for null`;
  const words = { derived: "", hashed: "the hash of ", ranked: "the rank over ", joined: "a join on " };
  return `${words[method]}[${parts}]`;
}

export function unveiled(recipe: Recipe): Exclude<Recipe, Veiled> {
  return recipe.kind === "veiled" ? unveiled(recipe.inner) : recipe;
}

/** The recipe itself, if it is a hash. */
export function asHash(recipe: Recipe): Step | undefined {
  const inner = unveiled(recipe);
  return inner.kind === "step" && inner.formula.hash ? inner : undefined;
}
