import { cached } from "../../base/collections.ts";
import { agrees, distinctShapes, type Shape, shapeOf, shownBeside } from "../../vault/lineage/key-shapes.ts";
import type { Recipes } from "../../vault/lineage/recipes.ts";
import type { Model } from "../../vault/model.ts";
import type { Column, Input } from "../../vault/table.ts";
import { relationName } from "../../vault/vault.ts";
import { type Finding, finding } from "./change.ts";
import { type Differences, pairSources } from "./difference.ts";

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
    if (Boolean(own) !== Boolean(standard)) unknown.push(column.name);
    if (!own || !standard || agrees(own, standards)) continue;
    return finding(
      "breaking",
      `Its new source ${name} gives ${column.name} as ${shownBeside(own, standard)}, but ${standard.source} as ${shownBeside(standard, own)}.`,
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
