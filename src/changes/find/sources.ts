import { isDeepStrictEqual } from "node:util";
import { cached, lazy } from "../../base/collections.ts";
import { readCatalog } from "../../dbt/catalog.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { agrees, distinctShapes, type Shape, shapeOf, shownBeside } from "../../vault/lineage/key-shapes.ts";
import type { Recipe } from "../../vault/lineage/recipe.ts";
import { behindCustomCode } from "../../vault/lineage/recipe.ts";
import type { Recipes } from "../../vault/lineage/recipes.ts";
import { namesInInput, originOf, renamesOf, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Column, Input, Relation } from "../../vault/table.ts";
import { modelOf } from "../../vault/vault.ts";
import type { LoadChange, SourceProblem } from "../change.ts";
import { type Differences, pairSources } from "../difference.ts";
import type { Version } from "../version.ts";

/** What changes in a loaded table's sources: which there are, and which of their rows it gets. */
export function sourceChanges(old: Model, now: Model, differences: Differences): LoadChange[] {
  const { before, after, upstream, versions } = differences;
  const { pairs, added, removed } = pairSources(before.sourcesOf(old), after.sourcesOf(now));
  const staying = pairs.map(([, { input }]) => input);
  const standardsFor = cached((column: Column) => distinctShapes(now, column, staying, after));
  const problemOf = (input: Input) =>
    hashProblem(now, input, standardsFor, after) ??
    typeProblem(now, input, staying, versions[1]) ??
    sharedMark(input, now);
  const keys = now.table.columns.filter(({ role }) => role === "key" || role === "foreign-key");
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
  standardsFor: (key: Column) => Shape[],
  recipes: Recipes,
): SourceProblem | undefined {
  const keys = model.table.columns.filter(({ role }) => role === "key" || role === "foreign-key");
  const unknown: string[] = [];
  for (const column of keys) {
    const [own, standards] = [shapeOf(model, column, input, recipes), standardsFor(column)];
    const [standard] = standards;
    if (Boolean(own) !== Boolean(standard)) unknown.push(column.name);
    if (!own || !standard || agrees(own, standards)) continue;
    const [ownWay, otherWay] = [shownBeside(own, standard), shownBeside(standard, own)];
    return { kind: "other-hash", column: column.name, own: ownWay, other: otherWay, otherSource: standard.source };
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
  for (const column of model.table.columns.filter(({ role }) => role === "business-key")) {
    const typeIn = (source: Input) => catalogType(source, namesInInput(column, source)[0] ?? column.name, version);
    const own = typeIn(input);
    const other = staying.slice(0, 1).map(typeIn)[0];
    if (own && other && isText(own) !== isText(other)) return { kind: "other-type", column: column.name, own, other };
  }
  return undefined;
}

function isText(type: string): boolean {
  return /char|text|string|clob/i.test(type);
}

/** The type of the raw column that a stage passes on or renames. The stage's own entry may be older than its config. */
function catalogType(input: Input, column: string, { project, vault }: Version): string | undefined {
  const oldest = renamesOf(vault, { name: column, origin: originOf(vault, input, column) }).at(-1);
  if (oldest?.origin !== "raw") return undefined;
  const chain = new Set<Relation>([input]);
  for (const relation of chain)
    for (const next of modelOf(vault, relation)?.table.inputs.slice(0, 1) ?? []) chain.add(next);
  const columns = readCatalog(project)
    .value?.find([...chain].at(-1) ?? input)
    ?.columns();
  return columns?.find(({ name }) => columnId(name) === columnId(oldest.name))?.type;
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
