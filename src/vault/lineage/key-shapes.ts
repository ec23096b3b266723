import { groupBy } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Model } from "../model.ts";
import type { Column, Input } from "../table.ts";
import { asHash, behindCustomCode, changedSetting, isReordered, type Operation, type Recipe, shown } from "./recipe.ts";
import type { Recipes } from "./recipes.ts";
import { namesInInput } from "./walk.ts";

/** How a source hashes a key, in terms that do not depend on its own names. */
export interface Shape {
  source: string;
  hash: Operation;
  /** `#n` for the table's nth business key, `!text` for another constant, `?` for what may be any, else `other`. */
  parts: string[];
}

/** Where each source hashes a code of its own, a sample of them will do. */
const MOST_SHAPES = 20;
const DEEPEST = 4;
/** Hashes trim their parts and mostly ignore letter case, but text that is added or cut off makes another key. */
const COSMETIC = new Set(["upper", "trim", "ltrim", "rtrim", "(", ")"]);

/** A table may have thousands of sources, but they hash in few ways. */
export function distinctShapes(model: Model, column: Column, inputs: readonly Input[], recipes: Recipes): Shape[] {
  const shapes = inputs.flatMap((input) => shapeOf(model, column, input, recipes) ?? []);
  const alike = groupBy(shapes, ({ hash, parts }) => `${hash.formula.hash?.scheme} ${parts}`);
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
  return { source: input.name, hash, parts: partsOf(hash).map((part) => placeAmong(anchors, part)) };
}

function partsOf(hash: Operation | undefined): Recipe[] {
  return hash?.parts.flatMap(flattened) ?? [];
}

/** A derived list is joined as a hash joins its parts. */
function flattened(recipe: Recipe): readonly Recipe[] {
  const inner = behindCustomCode(recipe);
  return inner.kind === "operation" && inner.formula.method === "derived" ? inner.parts.map(behindCustomCode) : [inner];
}

function placeAmong(anchors: readonly Recipe[], part: Recipe): string {
  const index = anchors.findIndex((anchor) => spelling(anchor) === spelling(part));
  if (index >= 0) return `#${index}`;
  const columns = rawColumns(part);
  if (columns.length === 0) return `!${spelling(part)}`;
  const related = anchors.findIndex((anchor) => rawColumns(anchor).some((name) => columns.includes(name)));
  const anchor = anchors[related];
  if (!anchor) return anchors.length > 0 ? "other" : "?";
  const expression = withoutCosmetics(part);
  return expression === withoutCosmetics(anchor)
    ? `#${related}`
    : `#${related} as ${expression.replaceAll(columns[0] ?? "", "#")}`;
}

function withoutCosmetics(recipe: Recipe): string {
  return tokensOf(recipe)
    .filter((token) => !COSMETIC.has(token))
    .join(" ");
}

function spelling(recipe: Recipe): string {
  return tokensOf(recipe).join(" ");
}

function tokensOf(recipe: Recipe): string[] {
  return leavesOf(recipe, 0).map((leaf) => (typeof leaf === "string" ? leaf : columnId(leaf.name)));
}

function rawColumns(recipe: Recipe): string[] {
  return leavesOf(recipe, 0).flatMap((leaf) => (typeof leaf === "string" ? [] : columnId(leaf.name)));
}

function leavesOf(given: Recipe, depth: number): (string | { name: string })[] {
  const recipe = behindCustomCode(given);
  if (recipe.kind === "raw" || recipe.kind === "stored") return [recipe];
  if (depth > DEEPEST) return [];
  return recipe.parts.flatMap((part) => (typeof part === "string" ? part : leavesOf(part, depth + 1)));
}

export function agrees(own: Shape, standards: readonly Shape[]): boolean {
  return standards.some((standard) => {
    if (howItHashes(own, standard) || own.parts.length !== standard.parts.length) return false;
    if (own.parts.includes("?") && isReordered(own.hash, standard.hash)) return false;
    return own.parts.every((part, i) => {
      // Where the sources already have a constant each, it is a code that keeps their keys apart on purpose.
      const isCode = part.startsWith("!") && standards.some(({ parts }) => parts[i] !== standard.parts[i]);
      return part === standard.parts[i] || (isCode && standard.parts[i]?.startsWith("!"));
    });
  });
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
