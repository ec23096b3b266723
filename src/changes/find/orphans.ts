import { holdsHistory } from "../../vault/history.ts";
import type { Recipes } from "../../vault/lineage/recipes.ts";
import { columnNamed, namesInInput, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import { type Relationship, relationshipsOf } from "../../vault/relationships.ts";
import type { Input } from "../../vault/table.ts";
import type { ModelEdit } from "../change.ts";
import { type Differences, pairSources } from "../difference.ts";
import type { Upstream } from "../upstream/upstream.ts";

/** A column of a table, as one of its sources fills it. */
interface Feed {
  model: Model;
  column: string;
  input: Input;
}

/** Adds a change wherever a hub or link was sure to get every key that one of its children gets, and no longer is. */
export function addOrphans(edits: readonly ModelEdit[], differences: Differences): void {
  const getsOtherKeys = ({ loading }: ModelEdit) =>
    loading.some(({ kind }) => kind === "source-removed" || kind === "other-rows");
  const loaded = edits.filter(({ now }) => holdsHistory(now));
  const suspects = new Set(loaded.filter(getsOtherKeys));
  if (suspects.size === 0) return;
  const byOldName = new Map(loaded.map((edit) => [edit.old.name, edit]));
  for (const child of loaded) {
    for (const relationship of relationshipsOf(differences.versions[0].vault, child.old).found) {
      const parent = byOldName.get(relationship.parent);
      const blamed = [parent, child].find((edit) => edit && suspects.has(edit));
      const source = parent && blamed && uncoveredSource(child, parent, relationship, differences);
      if (source) blamed.loading.push({ kind: "orphans", child: child.now.name, parent: parent.now.name, source });
    }
  }
}

function uncoveredSource(
  child: ModelEdit,
  parent: ModelEdit,
  { column, parentColumn }: Relationship,
  differences: Differences,
): string | undefined {
  const { before, after, upstream } = differences;
  const isCovered = (feed: Feed, holder: Model, recipes: Recipes, side: Upstream) =>
    rowInputs(holder.table).some((input) =>
      covers({ model: holder, column: parentColumn, input }, feed, recipes, side),
    );
  const { pairs } = pairSources(before.sourcesOf(child.old), after.sourcesOf(child.now));
  const uncovered = pairs.find(
    ([was, is]) =>
      isCovered({ model: child.old, column, input: was.input }, parent.old, before, upstream.before) &&
      !isCovered({ model: child.now, column, input: is.input }, parent.now, after, upstream.after),
  );
  return uncovered?.[1].name;
}

/** Whether one feed has the other's keys: the same value, from the same rows, with no filter of its own. */
function covers(parent: Feed, child: Feed, recipes: Recipes, upstream: Upstream): boolean {
  const keyOf = ({ model, column, input }: Feed) => {
    const named = columnNamed(model.table, column);
    const [name = column] = named ? namesInInput(named, input) : [];
    return upstream.termOf(recipes.of(input, name)).id;
  };
  const [wide, narrow] = [upstream.relation(parent.input).rows(), upstream.relation(child.input).rows()];
  const applied = new Set(narrow.effects.map(({ term }) => term.id));
  const hasOwnFilter = wide.effects.some(({ kind, term }) => kind === "filter" && !applied.has(term.id));
  return wide.origin.id === narrow.origin.id && !hasOwnFilter && keyOf(parent) === keyOf(child);
}
