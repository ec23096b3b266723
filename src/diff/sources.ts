import { cached, groupBy } from "../base/collections.ts";
import { columnId } from "../text/sql.ts";
import { namesInInput } from "../vault/lineage.ts";
import type { Model } from "../vault/model.ts";
import type { Column, Input } from "../vault/table.ts";
import { relationName } from "../vault/vault.ts";
import { type Finding, finding } from "./change.ts";
import { changedSetting, type Differences, isReordered, pairSources } from "./difference.ts";
import { asHash, type Recipe, type Step, shown, unveiled } from "./recipe.ts";
import type { Recipes } from "./recipes.ts";

/** What added and removed sources do to a loaded table. */
export function sourceFindings(old: Model, now: Model, { before, after }: Differences): Finding[] {
  const { pairs, added, removed } = pairSources(before.sourcesOf(old), after.sourcesOf(now));
  const staying = pairs.map(([, { input }]) => input);
  const standardsFor = cached((column: Column) => distinctShapes(now, column, staying, after));
  return [
    ...added.map(({ input }) => addedSource(now, input, standardsFor, after)),
    ...removed.map(({ name }) =>
      finding(
        "safe",
        `It no longer loads from ${name}. Loaded rows stay; keys that only ${name} delivers stop arriving.`,
      ),
    ),
  ];
}

function addedSource(model: Model, input: Input, standardsFor: (key: Column) => Shape[], recipes: Recipes): Finding {
  const name = relationName(input);
  const keys = model.table.columns.filter(({ role }) => role === "key" || role === "foreign-key");
  const unknown: string[] = [];
  for (const column of keys) {
    const [own, standards] = [shapeOf(model, column, input, recipes), standardsFor(column)];
    const [standard] = standards;
    if (!own !== !standard) unknown.push(column.name);
    if (!own || !standard || agrees(own, standards)) continue;
    return finding(
      "breaking",
      `Its new source ${name} gives ${column.name} as ${told(own, standard)}, but ${standard.source} as ${told(standard, own)}.`,
      "Loaded business keys come in again under new hashes.",
      "Hash the same parts in the same order and way in both.",
    );
  }
  const doubt =
    unknown.length > 0
      ? `Whether it hashes ${unknown.join(" and ")} as the others do cannot be known: check that.`
      : "";
  return finding(
    doubt ? "migration" : "safe",
    `It also loads from ${name}. Loaded rows stay, and new keys are added.`,
    doubt,
  );
}

/** How a source hashes a key, in terms that do not depend on its own names. */
interface Shape {
  source: string;
  hash: Step;
  /** `#n` for the table's nth business key, `!text` for another constant, `?` for what may be any, else `other`. */
  parts: string[];
}

/** A table may have thousands of sources, but they hash in few ways. Of a code per source, a sample will do. */
function distinctShapes(model: Model, column: Column, inputs: readonly Input[], recipes: Recipes): Shape[] {
  const shapes = inputs.flatMap((input) => shapeOf(model, column, input, recipes) ?? []);
  const alike = groupBy(shapes, ({ hash, parts }) => `${hash.formula.hash?.scheme} ${parts}`);
  return [...alike.values()].flatMap((group) => group.slice(0, 1)).slice(0, MOST_SHAPES);
}

const MOST_SHAPES = 20;

function shapeOf(model: Model, column: Column, input: Input, recipes: Recipes): Shape | undefined {
  const inRole = (role: string) => model.table.columns.filter((other) => other.role === role).flatMap(recipesOf);
  const recipesOf = (wanted: Column) => namesInInput(wanted, input).map((name) => recipes.of(input, name));
  const hash = recipesOf(column).map(asHash)[0];
  if (!hash) return undefined;
  // A link stores no business keys, but its own key is made of the parts of those that it relates.
  const related = column.role === "key" ? inRole("foreign-key").flatMap((key) => partsOf(asHash(key))) : [];
  const anchors = [...inRole("business-key"), ...related].flatMap(flattened);
  return { source: input.name, hash, parts: partsOf(hash).map((part) => placeAmong(anchors, part)) };
}

function partsOf(hash: Step | undefined): Recipe[] {
  return hash?.parts.flatMap(flattened) ?? [];
}

/** A derived list is joined as a hash joins its parts. */
function flattened(recipe: Recipe): readonly Recipe[] {
  const inner = unveiled(recipe);
  return inner.kind === "step" && inner.formula.method === "derived" ? inner.parts.map(unveiled) : [inner];
}

function placeAmong(anchors: readonly Recipe[], part: Recipe): string {
  const index = anchors.findIndex((anchor) => spelling(anchor) === spelling(part));
  if (index >= 0) return `#${index}`;
  const columns = rawColumns(part);
  if (columns.length === 0) return `!${spelling(part)}`;
  const kin = anchors.findIndex((anchor) => rawColumns(anchor).some((name) => columns.includes(name)));
  if (kin < 0) return anchors.length > 0 ? "other" : "?";
  // Hashes trim their parts and mostly ignore letter case, but text that is added or cut off makes another key.
  const own = (recipe: Recipe | undefined) =>
    recipe
      ? tokensOf(recipe)
          .filter((token) => !COSMETIC.has(token))
          .join(" ")
      : "";
  return own(part) === own(anchors[kin]) ? `#${kin}` : `#${kin} as ${own(part).replaceAll(columns[0] ?? "", "#")}`;
}

const COSMETIC = new Set(["upper", "trim", "ltrim", "rtrim", "(", ")"]);

function spelling(recipe: Recipe): string {
  return tokensOf(recipe).join(" ");
}

function tokensOf(recipe: Recipe): string[] {
  return leavesOf(recipe, 0).map((leaf) => (typeof leaf === "string" ? leaf : columnId(leaf.name)));
}

function rawColumns(recipe: Recipe): string[] {
  return leavesOf(recipe, 0).flatMap((leaf) => (typeof leaf === "string" ? [] : columnId(leaf.name)));
}

const DEEPEST = 4;

function leavesOf(given: Recipe, depth: number): (string | { name: string })[] {
  const recipe = unveiled(given);
  if (recipe.kind === "raw" || recipe.kind === "stored") return [recipe];
  if (recipe.kind === "veiled" || depth > DEEPEST) return [];
  return recipe.parts.flatMap((part) => (typeof part === "string" ? part : leavesOf(part, depth + 1)));
}

function agrees(own: Shape, standards: readonly Shape[]): boolean {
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

function told(shape: Shape, other: Shape): string {
  const how = howItHashes(shape, other);
  return `${shown(shape.hash)}${how ? ` by ${how}` : ""}`;
}
