// Whether two sources hash one key alike. `diff` asks that of a new source, and the rules ask it of all.

import { uniqueBy } from "../../base/collections.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { columnsInRole } from "../columns.ts";
import type { Model } from "../model.ts";
import type { Column, ColumnRole, Input } from "../table.ts";
import { relationName } from "../vault.ts";
import { asHash, behindCustomCode, changedSetting, isReordered, type Operation, type Recipe, shown } from "./recipe.ts";
import type { Recipes } from "./recipes.ts";
import { namesInInput } from "./walk.ts";

/** How a source hashes a key, in terms that do not depend on its own names. */
export interface Shape {
  source: string;
  table: Model;
  hash: Operation;
  parts: Part[];
}

interface Part {
  /**
   * What it is to the table: `#n` for its nth business key, `#n as SQL` for that key under other SQL, `!text` for a
   * constant, and `other` for any other column. `?` where the table stores no business key to compare with.
   */
  place: string;
  /** The raw columns that it is made of, with their tables. */
  origin: string;
  /** Its SQL, with `#` for a column, and without what a hash ignores. */
  sql: string;
  /** What is hashed in place of null: empty for nothing, undefined where its SQL may do anything. */
  forNull?: string;
  /** Whether Jinja or custom code may make it something else. */
  isHidden: boolean;
}

type Leaf = string | Extract<Recipe, { kind: "raw" | "stored" }>;

/** Where each source hashes a collision code of its own, there are as many shapes as sources. A sample is enough. */
const MOST_SHAPES = 20;
const MAX_DEPTH = 4;
/** Hashes cast their parts to text and trim them. Text that is added or cut off makes another key. */
const COSMETIC = new Set(["trim", "ltrim", "rtrim", "cast", "(", ")"]);
const TO_TEXT = / (as|::) (text|string|n?varchar)( \( (\d{2,}|max) \))?(?! \()(?= |$)/g;
const CHANGES_CASE = new Set(["upper", "lower"]);
const REPLACES_NULL = /^(?:coalesce|ifnull|isnull|nvl) # , '([^']*)'$/;
const MAY_REPLACE_NULL = /\b(coalesce|ifnull|isnull|nvl2?|case|i?iff?|if|decode|concat\w*)\b/;

/** A table may have thousands of sources, but they hash in few ways. */
export function distinctShapes(model: Model, column: Column, inputs: readonly Input[], recipes: Recipes): Shape[] {
  const shapes = inputs.flatMap((input) => shapeOf(model, column, input, recipes) ?? []);
  const distinct = uniqueBy(
    shapes,
    ({ hash, parts }) => `${hash.formula.hash?.scheme} ${parts.map(({ place, forNull }) => `${place} ${forNull}`)}`,
  );
  return distinct.slice(0, MOST_SHAPES);
}

export function shapeOf(model: Model, column: Column, input: Input, recipes: Recipes): Shape | undefined {
  const inRole = (role: ColumnRole) => columnsInRole(model.table, role).flatMap(recipesOf);
  const recipesOf = (wanted: Column) => namesInInput(wanted, input).map((name) => recipes.of(input, name));
  const hash = recipesOf(column).map(asHash)[0];
  if (!hash) return undefined;
  // A link stores no business keys, but its own key is made of the parts of those that it relates.
  const related = column.role === "key" ? inRole("foreign-key").flatMap((key) => partsOf(asHash(key))) : [];
  const keyParts = [...inRole("business-key"), ...related].flatMap(flattened);
  return {
    source: input.name,
    table: model,
    hash,
    parts: partsOf(hash).map((part) => described(part, keyParts, hash)),
  };
}

function partsOf(hash: Operation | undefined): Recipe[] {
  return hash?.parts.flatMap(flattened) ?? [];
}

/** A derived column that lists several columns concatenates them as a hash does, so it counts as those columns. */
function flattened(recipe: Recipe): readonly Recipe[] {
  const inner = behindCustomCode(recipe);
  return inner.kind === "operation" && inner.formula.method === "derived" ? inner.parts : [recipe];
}

function described(part: Recipe, keyParts: readonly Recipe[], hash: Operation): Part {
  const sql = normalizedSql(part, hash);
  const origins = columnsOf(part).map(
    (leaf) => `${leaf.kind === "raw" ? relationName(leaf.relation) : ""}.${idOf(leaf)}`,
  );
  return {
    place: placeAmong(keyParts, part, hash),
    origin: origins.join(),
    sql,
    forNull: nullReplacement(behindCustomCode(part), sql),
    isHidden: isHidden(part, 0),
  };
}

function placeAmong(keyParts: readonly Recipe[], part: Recipe, hash: Operation): string {
  const index = keyParts.findIndex((keyPart) => spelling(keyPart) === spelling(part));
  if (index >= 0) return `#${index}`;
  const columns = columnsOf(part).map(idOf);
  if (columns.length === 0) return `!${spelling(part)}`;
  const related = keyParts.findIndex((keyPart) => columnsOf(keyPart).some((leaf) => columns.includes(idOf(leaf))));
  const keyPart = keyParts[related];
  if (!keyPart) return keyParts.length > 0 ? "other" : "?";
  const sql = normalizedSql(part, hash);
  const isSame = sql === normalizedSql(keyPart, hash) && columns.join() === columnsOf(keyPart).map(idOf).join();
  return isSame ? `#${related}` : `#${related} as ${sql}`;
}

function normalizedSql(recipe: Recipe, { formula }: Operation): string {
  const text = leavesOf(recipe, 0)
    .map((leaf) => (typeof leaf === "string" ? leaf : "#"))
    .join(" ");
  return text
    .replace(TO_TEXT, "")
    .split(" ")
    .filter((token) => !COSMETIC.has(token) && !(formula.hash?.ignoresCase && CHANGES_CASE.has(token)))
    .join(" ");
}

function nullReplacement(recipe: Recipe, sql: string): string | undefined {
  if (MAY_REPLACE_NULL.test(sql)) return REPLACES_NULL.exec(sql)?.[1];
  const replacements = (inner: string | Recipe, depth: number): string[] => {
    if (typeof inner === "string" || !("parts" in inner) || depth > MAX_DEPTH) return [];
    const own =
      inner.kind === "operation" && inner.formula.method === "null-replaced" ? [inner.formula.detail ?? ""] : [];
    return [...inner.parts.flatMap((part) => replacements(part, depth + 1)), ...own];
  };
  return replacements(recipe, 0)[0] ?? "";
}

function isHidden(recipe: string | Recipe, depth: number): boolean {
  if (typeof recipe === "string") return hasJinja(recipe);
  if (recipe.kind === "raw") return false;
  if (recipe.kind === "opaque" || recipe.kind === "stored" || depth > MAX_DEPTH) return true;
  const isLookedUp = recipe.kind === "operation" && recipe.formula.method === "joined";
  return isLookedUp || recipe.parts.some((part) => isHidden(part, depth + 1));
}

function spelling(recipe: Recipe): string {
  return leavesOf(recipe, 0).map(idOf).join(" ");
}

function idOf(leaf: Leaf): string {
  return typeof leaf === "string" ? leaf : columnId(leaf.name);
}

function columnsOf(recipe: Recipe): Exclude<Leaf, string>[] {
  return leavesOf(recipe, 0).filter((leaf) => typeof leaf !== "string");
}

function leavesOf(given: Recipe, depth: number): Leaf[] {
  const recipe = behindCustomCode(given);
  if (recipe.kind === "raw" || recipe.kind === "stored") return [recipe];
  if (depth > MAX_DEPTH) return [];
  return recipe.parts.flatMap((part) => (typeof part === "string" ? part : leavesOf(part, depth + 1)));
}

/** Whether a source hashes a key as one of the others does. */
export function agrees(own: Shape, others: readonly Shape[]): boolean {
  return others.some((theirs) => {
    if (contradiction(own, theirs) || own.parts.length !== theirs.parts.length) return false;
    if (own.parts.some(({ place }) => place === "?") && isReordered(own.hash, theirs.hash)) return false;
    return own.parts.every(({ place }, i) => {
      const other = theirs.parts[i]?.place;
      // Where the sources already have a constant each, it is a collision code, which must differ.
      const isCode = place.startsWith("!") && others.some(({ parts }) => parts[i]?.place !== other);
      return place === other || (isCode && other?.startsWith("!"));
    });
  });
}

export type Contradiction = "package" | "sql" | "order" | "null";

/**
 * What proves that two hashes of one key differ. Different SQL over different raw columns proves nothing, since that
 * SQL may be what makes the values equal.
 */
export function contradiction(own: Shape, other: Shape): Contradiction | undefined {
  if (howItHashes(own, other)) return "package";
  if (own.parts.length !== other.parts.length || [...own.parts, ...other.parts].some((part) => part.isHidden))
    return undefined;
  const differs = (test: (a: Part, b: Part) => boolean) =>
    own.parts.some((part, i) => test(part, other.parts[i] ?? part));
  // With only one part, a null that is not replaced gives no key at all, and so no second hash.
  const replacesOtherwise = (a: Part, b: Part) =>
    a.forNull !== undefined && b.forNull !== undefined && a.forNull !== b.forNull;
  if (own.parts.length > 1 && differs(replacesOtherwise)) return "null";
  const onlyReplacesNull = (part: Part) => part.sql === "#" || REPLACES_NULL.test(part.sql);
  const isOtherSql = (a: Part, b: Part) => a.sql !== b.sql && !(onlyReplacesNull(a) && onlyReplacesNull(b));
  if (differs((a, b) => a.origin !== "" && a.origin === b.origin && isOtherSql(a, b))) return "sql";
  if (own.table !== other.table) return undefined;
  const positionOf = ({ place }: Part) => /^#\d+/.exec(place)?.[0];
  const areKeyParts = (a: Part, b: Part) => positionOf(a) !== undefined && positionOf(b) !== undefined;
  if (differs((a, b) => areKeyParts(a, b) && positionOf(a) !== positionOf(b))) return "order";
  return differs((a, b) => areKeyParts(a, b) && a.place !== b.place && isOtherSql(a, b)) ? "sql" : undefined;
}

function howItHashes({ hash }: Shape, { hash: other }: Shape): string | undefined {
  const scheme = hash.formula.hash?.scheme;
  if (scheme !== other.formula.hash?.scheme) return `the way of ${scheme}`;
  return changedSetting(other.settings, hash.settings) && "settings of its own";
}

/** A shape in a few words, with how its package or settings differ from the other's. */
export function shownBeside(shape: Shape, other: Shape): string {
  const how = howItHashes(shape, other);
  return `${shown(shape.hash)}${how ? ` by ${how}` : ""}`;
}
