import { isDeepStrictEqual } from "node:util";
import { cached, lazy } from "../../base/collections.ts";
import { catalogType } from "../../dbt/catalog.ts";
import { columnsInRole } from "../../vault/columns.ts";
import { agrees, distinctShapes, type Shape, shapeOf, shownBeside } from "../../vault/lineage/key-shapes.ts";
import { behindCustomCode, type Recipe } from "../../vault/lineage/recipe.ts";
import type { Recipes } from "../../vault/lineage/recipes.ts";
import { rawColumnOf } from "../../vault/lineage/stages.ts";
import { namesInInput, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Column, Input } from "../../vault/table.ts";
import type { LoadChange, SourceProblem } from "../change.ts";
import { type Differences, pairSources } from "../difference.ts";
import type { Version } from "../version.ts";

/** What changes in a loaded table's sources: which there are, and which of their rows it gets. */
export function sourceChanges(old: Model, now: Model, differences: Differences): LoadChange[] {
  const { before, after, upstream, versions } = differences;
  const { pairs, added, removed } = pairSources(before.sourcesOf(old), after.sourcesOf(now));
  const staying = pairs.map(([, { input }]) => input);
  const loadedShapesOf = cached((column: Column) => distinctShapes(now, column, staying, after));
  const problemOf = (input: Input) =>
    hashProblem(now, input, loadedShapesOf, after) ??
    typeProblem(now, input, staying, versions[1]) ??
    sharedMark(input, now);
  const keys = columnsInRole(now.table, "key", "foreign-key");
  const decidesKeys = lazy(() => keys.some((column) => mixesRows(after.stored(now, column))));
  const rows = pairs.flatMap(([was, is]) => upstream.ofRows(was.input, is.input));
  return [
    ...added.map(({ name, input }): LoadChange => ({ kind: "source-added", source: name, problem: problemOf(input) })),
    ...removed.map(({ name }): LoadChange => ({ kind: "source-removed", source: name })),
    ...pairs
      .filter(([was, is]) => !isDeepStrictEqual(was.input.highWaterMark, is.input.highWaterMark))
      .map(([was, is]): LoadChange => ({ kind: "high-water-mark", input: is.input, was: was.input.highWaterMark })),
    ...rows.map(
      ({ kind, cause }): LoadChange => ({ kind: "other-rows", what: kind, cause, decidesKeys: decidesKeys() }),
    ),
  ];
}

/** Whether a value depends on other rows than its own, through a rank, a window or a subquery. */
function mixesRows(start: Recipe): boolean {
  const recipes = new Set([start]);
  for (const recipe of recipes) {
    const inner = behindCustomCode(recipe);
    if (inner.kind === "raw") continue;
    if (inner.kind === "operation" && inner.formula.method === "ranked") return true;
    const parts = inner.kind === "stored" ? inner.sources.map((source) => source.recipe) : inner.parts;
    if (parts.some((part) => part === "over" || part === "select")) return true;
    for (const part of parts) if (typeof part !== "string") recipes.add(part);
  }
  return false;
}

function hashProblem(
  model: Model,
  input: Input,
  loadedShapesOf: (key: Column) => Shape[],
  recipes: Recipes,
): SourceProblem | undefined {
  const unknown: string[] = [];
  for (const column of columnsInRole(model.table, "key", "foreign-key")) {
    const [own, others] = [shapeOf(model, column, input, recipes), loadedShapesOf(column)];
    const [other] = others;
    if (Boolean(own) !== Boolean(other)) unknown.push(column.name);
    if (!own || !other || agrees(own, others)) continue;
    const [ownWay, otherWay] = [shownBeside(own, other), shownBeside(other, own)];
    return { kind: "other-hash", column: column.name, own: ownWay, other: otherWay, otherSource: other.source };
  }
  return unknown.length > 0 ? { kind: "unknown-hash", columns: unknown } : undefined;
}

/** A union of text and numbers fails, or spells a key in two ways. */
function typeProblem(
  model: Model,
  input: Input,
  staying: readonly Input[],
  version: Version,
): SourceProblem | undefined {
  for (const column of columnsInRole(model.table, "business-key")) {
    const typeIn = (source: Input) => rawType(source, namesInInput(column, source)[0] ?? column.name, version);
    const own = typeIn(input);
    const other = staying[0] && typeIn(staying[0]);
    if (own && other && isText(own) !== isText(other)) return { kind: "other-type", column: column.name, own, other };
  }
  return undefined;
}

function isText(type: string): boolean {
  return /char|text|string|clob/i.test(type);
}

/** The type of the raw column that a stage passes on or renames. The stage's own entry may be older than its config. */
function rawType(input: Input, column: string, { project, vault }: Version): string | undefined {
  const raw = rawColumnOf(vault, input, column);
  return raw && catalogType(project, raw.relation, raw.column);
}

function sharedMark(input: Input, { table }: Model): SourceProblem | undefined {
  const patterns = input.highWaterMark?.recordSources ?? [];
  const shares = ({ highWaterMark }: Input) =>
    highWaterMark?.recordSources?.some((pattern) => patterns.some((own) => overlap(own, pattern)));
  const other = rowInputs(table).find((candidate) => candidate !== input && shares(candidate));
  return other && { kind: "shared-mark", otherSource: other.name };
}

/** Whether two `like` patterns may match one record source. */
function overlap(a: string, b: string): boolean {
  const [left = "", right = ""] = [a, b].map((pattern) => pattern.split(/[%*]/)[0]);
  return a === b || (left !== a && right.startsWith(left)) || (right !== b && left.startsWith(right));
}
