// Whether two sources hash one key alike. `diff` asks that of a new source, and the rules ask it of all.
import { groupBy } from "../../base/collections.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Model } from "../model.ts";
import type { Column, Input } from "../table.ts";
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
  /** `#n` for the table's nth business key, `!text` for another constant, `?` for what may be any, else `other`. */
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

/** Where each source hashes a code of its own, a sample of them will do. */
const MOST_SHAPES = 20;
const DEEPEST = 4;
/** Hashes cast their parts to text and trim them. Text that is added or cut off makes another key. */
const COSMETIC = new Set(["trim", "ltrim", "rtrim", "cast", "(", ")"]);
const TO_TEXT = / (as|::) (text|string|n?varchar)( \( (\d{2,}|max) \))?(?! \()(?= |$)/g;
const CHANGES_CASE = new Set(["upper", "lower"]);
const REPLACES_NULL = /^(?:coalesce|ifnull|isnull|nvl) # , '([^']*)'$/;
const MAY_REPLACE_NULL = /\b(coalesce|ifnull|isnull|nvl2?|case|i?iff?|if|decode|concat\w*)\b/;

/** A table may have thousands of sources, but they hash in few ways. */
export function distinctShapes(model: Model, column: Column, inputs: readonly Input[], recipes: Recipes): Shape[] {
  const shapes = inputs.flatMap((input) => shapeOf(model, column, input, recipes) ?? []);
  const alike = groupBy(
    shapes,
    ({ hash, parts }) => `${hash.formula.hash?.scheme} ${parts.map(({ place, forNull }) => `${place} ${forNull}`)}`,
  );
  return [...alike.values()].flatMap((group) => group.slice(0, 1)).slice(0, MOST_SHAPES);
}

export function shapeOf(model: Model, column: Column, input: Input, recipes: Recipes): Shape | undefined {
  const inRole = (role: string) => model.table.columns.filter((other) => other.role === role).flatMap(recipesOf);
  const recipesOf = (wanted: Column) => namesInInput(wanted, input).map((name) => recipes.of(input, name));
  const hash = recipesOf(column).map(asHash)[0];
  if (!hash) return undefined;
  // A link stores no business keys, but its own key is made of the parts of those that it relates.
  const related = column.role === "key" ? inRole("foreign-key").flatMap((key) => partsOf(asHash(key))) : [];
  const anchors = [...inRole("business-key"), ...related].flatMap(flattened);
  return { source: input.name, table: model, hash, parts: partsOf(hash).map((part) => described(part, anchors, hash)) };
}

function partsOf(hash: Operation | undefined): Recipe[] {
  return hash?.parts.flatMap(flattened) ?? [];
}

/** A derived list is joined as a hash joins its parts. */
function flattened(recipe: Recipe): readonly Recipe[] {
  const inner = behindCustomCode(recipe);
  return inner.kind === "operation" && inner.formula.method === "derived" ? inner.parts : [recipe];
}

function described(part: Recipe, anchors: readonly Recipe[], hash: Operation): Part {
  const sql = essentialSql(part, hash);
  const origins = columnsOf(part).map(
    (leaf) => `${leaf.kind === "raw" ? relationName(leaf.relation) : ""}.${idOf(leaf)}`,
  );
  return {
    place: placeAmong(anchors, part, hash),
    origin: origins.join(),
    sql,
    forNull: nullReplacement(behindCustomCode(part), sql),
    isHidden: isHidden(part, 0),
  };
}

function placeAmong(anchors: readonly Recipe[], part: Recipe, hash: Operation): string {
  const index = anchors.findIndex((anchor) => spelling(anchor) === spelling(part));
  if (index >= 0) return `#${index}`;
  const columns = columnsOf(part).map(idOf);
  if (columns.length === 0) return `!${spelling(part)}`;
  const related = anchors.findIndex((anchor) => columnsOf(anchor).some((leaf) => columns.includes(idOf(leaf))));
  const anchor = anchors[related];
  if (!anchor) return anchors.length > 0 ? "other" : "?";
  const sql = essentialSql(part, hash);
  const isSame = sql === essentialSql(anchor, hash) && columns.join() === columnsOf(anchor).map(idOf).join();
  return isSame ? `#${related}` : `#${related} as ${sql}`;
}

function essentialSql(recipe: Recipe, { formula }: Operation): string {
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
    if (typeof inner === "string" || !("parts" in inner) || depth > DEEPEST) return [];
    const own =
      inner.kind === "operation" && inner.formula.method === "null-replaced" ? [inner.formula.detail ?? ""] : [];
    return [...inner.parts.flatMap((part) => replacements(part, depth + 1)), ...own];
  };
  return replacements(recipe, 0)[0] ?? "";
}

function isHidden(recipe: string | Recipe, depth: number): boolean {
  if (typeof recipe === "string") return hasJinja(recipe);
  if (recipe.kind === "raw") return false;
  if (recipe.kind === "opaque" || recipe.kind === "stored" || depth > DEEPEST) return true;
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
  if (depth > DEEPEST) return [];
  return recipe.parts.flatMap((part) => (typeof part === "string" ? part : leavesOf(part, depth + 1)));
}

/** Whether a source hashes a key as one of the others does. */
export function agrees(own: Shape, standards: readonly Shape[]): boolean {
  return standards.some((standard) => {
    if (contradiction(own, standard) || own.parts.length !== standard.parts.length) return false;
    if (own.parts.some(({ place }) => place === "?") && isReordered(own.hash, standard.hash)) return false;
    return own.parts.every(({ place }, i) => {
      const other = standard.parts[i]?.place;
      // Where the sources already have a constant each, it is a code that keeps their keys apart on purpose.
      const isCode = place.startsWith("!") && standards.some(({ parts }) => parts[i]?.place !== other);
      return place === other || (isCode && other?.startsWith("!"));
    });
  });
}

export type Contradiction = "package" | "sql" | "order" | "null";

/** What proves that two hashes of one key differ. Other SQL over other raw columns is no proof: it may make them alike. */
export function contradiction(own: Shape, other: Shape): Contradiction | undefined {
  if (howItHashes(own, other)) return "package";
  if (own.parts.length !== other.parts.length || [...own.parts, ...other.parts].some((part) => part.isHidden))
    return undefined;
  const differs = (test: (a: Part, b: Part) => boolean) =>
    own.parts.some((part, i) => test(part, other.parts[i] ?? part));
  // A key of one part that stays null is no key at all, so it cannot be a second one.
  const replacesOtherwise = (a: Part, b: Part) =>
    a.forNull !== undefined && b.forNull !== undefined && a.forNull !== b.forNull;
  if (own.parts.length > 1 && differs(replacesOtherwise)) return "null";
  const onlyReplacesNull = (part: Part) => part.sql === "#" || REPLACES_NULL.test(part.sql);
  const isOtherSql = (a: Part, b: Part) => a.sql !== b.sql && !(onlyReplacesNull(a) && onlyReplacesNull(b));
  if (differs((a, b) => a.origin !== "" && a.origin === b.origin && isOtherSql(a, b))) return "sql";
  if (own.table !== other.table) return undefined;
  const positionOf = ({ place }: Part) => /^#\d+/.exec(place)?.[0];
  const isAnchored = (a: Part, b: Part) => positionOf(a) !== undefined && positionOf(b) !== undefined;
  if (differs((a, b) => isAnchored(a, b) && positionOf(a) !== positionOf(b))) return "order";
  return differs((a, b) => isAnchored(a, b) && a.place !== b.place && isOtherSql(a, b)) ? "sql" : undefined;
}

function howItHashes({ hash }: Shape, { hash: other }: Shape): string | undefined {
  const scheme = hash.formula.hash?.scheme;
  if (scheme !== other.formula.hash?.scheme) return `the way of ${scheme}`;
  return changedSetting(other.settings, hash.settings) && "settings of its own";
}

/** A shape in a few words, with what sets its way of hashing apart from the other's. */
export function shownBeside(shape: Shape, other: Shape): string {
  const how = howItHashes(shape, other);
  return `${shown(shape.hash)}${how ? ` by ${how}` : ""}`;
}
