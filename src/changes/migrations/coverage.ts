import { cached, groupBy } from "../../base/collections.ts";
import { adaptersOf } from "../../dbt/adapters.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { tableName } from "../../vault/history.ts";
import type { Stored } from "../../vault/lineage/recipe.ts";
import type { Recipes } from "../../vault/lineage/recipes.ts";
import type { Model } from "../../vault/model.ts";
import type { Column } from "../../vault/table.ts";
import type { ColumnChange, ModelEdit } from "../change.ts";
import type { Comparison } from "../compare.ts";
import { type Differences, pairSources } from "../difference.ts";
import type { Version } from "../version.ts";
import type { Transition } from "./format.ts";
import type { Migration } from "./history.ts";
import { digest, signatureOf } from "./signature.ts";

/** The migration that carries a model through its changes, and which changes of its columns that takes care of. */
export interface Cover {
  migration: string;
  includes(change: ColumnChange): boolean;
  /** Set where it removes the model by a split: the new satellites, and the columns that none of them takes. */
  split?: { satellites: readonly string[]; leftBehind: readonly string[] };
}

/** By the model of the earlier vault. */
export type Coverage = ReadonlyMap<Model, Cover>;

/** A migration never recomputes these: loaded rows keep their values. */
export function isLoadMetadata({ role }: Column): boolean {
  return role === "load-date" || role === "record-source";
}

type Side = "before" | "after";

/** A digest of all that a migration can change in a model of the earlier vault or of today's. */
export function stateOf(model: Model, differences: Differences, side: Side): string {
  return knownStates(differences)[side](model);
}

const knownStates = cached(({ versions: [earlier, today], before, after }: Differences) => ({
  before: cached((model: Model) => digestOf(model, earlier, before)),
  after: cached((model: Model) => digestOf(model, today, after)),
}));

/** Each way in which its sources make a column. */
function waysOf({ sources }: Stored): string {
  return [...new Set(sources.map(({ recipe }) => signatureOf(recipe)))].sort().join();
}

function digestOf(model: Model, { project, columns }: Version, recipes: Recipes): string {
  const made = columns.columnsOf(model).columns.map((column) => {
    const recipe = isLoadMetadata(column) ? "" : waysOf(recipes.stored(model, column));
    return `${columnId(column.name)} ${recipe}`;
  });
  const except = model.table.passThrough?.except.map(columnId).sort();
  return digest([tableName(model, adaptersOf(project)), made.sort(), except]);
}

/** A change is covered if some migrations, one after the other, lead from the model's earlier state to today's. */
export function coverageOf({ changes, differences }: Comparison, migrations: readonly Migration[]): Coverage {
  const coverage = new Map<Model, Cover>();
  if (migrations.length === 0) return coverage;
  const today = differences.versions[1].vault;
  for (const change of changes) {
    if (change.kind === "added" || !migrations.some((one) => stepsFrom(one).has(change.old.name))) continue;
    const reached = reachedFrom(change.old.name, stateOf(change.old, differences, "before"), migrations);
    const found = reached.findLast(({ model, state }) => {
      const now = today.byName.get(model);
      const isSuccessor = change.kind === "removed" || change.now === now;
      return now && isSuccessor && stateOf(now, differences, "after") === state;
    });
    const includes = (column: ColumnChange) => change.kind === "edited" && isMigratable(column, change, differences);
    if (found) coverage.set(change.old, { migration: found.migration, includes, split: splitIn(change.old, reached) });
  }
  return coverage;
}

interface Reached {
  model: string;
  state: string;
  migration: string;
  step?: Transition;
}

function splitIn(old: Model, reached: readonly Reached[]): Cover["split"] {
  const steps = reached.flatMap(({ step }) => (step?.leftBehind && step.was === old.name ? step : []));
  const leftBehind = steps[0]?.leftBehind;
  return leftBehind && { satellites: steps.map(({ model }) => model), leftBehind };
}

function reachedFrom(model: string, state: string, migrations: readonly Migration[]): Reached[] {
  const reached: Reached[] = [{ model, state, migration: "" }];
  for (const migration of migrations) {
    const stepsAt = (at: Reached) =>
      stepsFrom(migration)
        .get(at.model)
        ?.filter(({ before }) => before === at.state);
    const next = new Set(reached.flatMap((at) => stepsAt(at) ?? []));
    for (const step of next) reached.push({ model: step.model, state: step.after, migration: migration.name, step });
  }
  return reached.slice(1);
}

/** By the name that a model had before the step. */
const stepsFrom = cached(({ covers }: Migration) => groupBy(covers, ({ was }) => was));

/** A state shows only what the configs say, so it proves nothing about a change in hand-written SQL. */
function isMigratable(change: ColumnChange, { old, now }: ModelEdit, { before, after }: Differences): boolean {
  if (change.kind !== "new-recipe") return change.kind.startsWith("column-");
  if (isLoadMetadata(change.now)) return false;
  const { pairs } = pairSources(before.stored(old, change.old).sources, after.stored(now, change.now).sources);
  return pairs.some(([was, is]) => signatureOf(was.recipe) !== signatureOf(is.recipe));
}
