import { reachable } from "../../base/collections.ts";
import { type Diagnostic, diagnostic, hasErrors, type Result } from "../../base/diagnostics/diagnostic.ts";
import { backwards, hashingPackageOf, inputsOf, parentsOf, stagesBehind } from "../../changes/migrations/neighbours.ts";
import { RecipeFinder } from "../../changes/migrations/recipes/finder.ts";
import type { HashRecipe } from "../../changes/migrations/recipes/recipe.ts";
import { ownersOf } from "../../changes/migrations/recipes/stored-hashes.ts";
import type { DbtStep } from "../../changes/migrations/steps.ts";
import { type ColumnWork, type TableWork, unchangedColumns } from "../../changes/migrations/work.ts";
import { select } from "../../load/select.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { GeneratedFile, Plan } from "../../output/plan.ts";
import { macroFile } from "../../packages/dialect/macro-file.ts";
import { packageNamed } from "../../packages/index.ts";
import { holdsHistory } from "../../vault/history.ts";
import { isMart } from "../../vault/kinds.ts";
import type { Model } from "../../vault/model.ts";
import type { Vault } from "../../vault/vault.ts";
import { handWrittenTables, leftOut, otherPackages } from "./leftovers.ts";
import { type RehashWork, rehashMacros } from "./macros.ts";
import { stepsOf } from "./steps.ts";

interface RehashPlan extends Plan {
  steps: DbtStep[];
  /** The names of the tables that are changed in place, in order. */
  tables: string[];
}

const FILE_NAME = "dbtv_gen_rehash.sql";
const ORDER = ["hub", "link", "satellite"];

/** Plans the macros that give loaded tables new hashes: all tables, or the selected ones and all that depend on them. */
export function planRehash(workspace: Workspace, patterns?: readonly string[]): Result<RehashPlan> {
  const { project, vault } = workspace;
  const { value: selected, diagnostics: unmatched } = select(vault.models, patterns);
  if (!selected) return { diagnostics: unmatched };
  const chosen = selected.filter((model) => packageNamed(model.package)?.rehasher);
  // A mart or a status satellite follows the package of what it reads.
  const follows = (model: Model) =>
    isMart(model.table) || hashingPackageOf(vault, model) !== packageNamed(model.package);
  const others = selected.filter((model) => !packageNamed(model.package)?.rehasher && !follows(model));
  const name = chosen[0]?.package ?? "";
  const rehasher = packageNamed(name)?.rehasher;
  if (!rehasher) return { diagnostics: [otherPackages(others, "cannot-rehash")] };
  const affected = withDependents(vault, chosen);
  const { value: work, diagnostics: refusals } = workFor(workspace, affected, name);
  const diagnostics = [...rehasher.check(project), ...refusals];
  if (!work || hasErrors(diagnostics)) return { diagnostics };
  if (work.tables.length === 0) return { diagnostics: [nothingToRehash(patterns)] };
  diagnostics.push(
    ...(others.length > 0 ? [otherPackages(others, "not-rehashed")] : []),
    ...leftOut(vault, name, affected),
    ...handWrittenTables(workspace, rehasher),
  );
  const steps = stepsOf(stagesToRebuild(vault, work, affected), work.rebuilt);
  const tables = work.tables.map(({ now }) => now.name);
  const macros = macroFile(FILE_NAME, rehashMacros(workspace, rehasher, work), workspace);
  const file: GeneratedFile = { ...macros, source: "dbtvault.yml", command: "rehash" };
  return { value: { root: project.root, files: [file], steps, tables }, diagnostics };
}

function withDependents(vault: Vault, models: readonly Model[]): Set<Model> {
  const needs = (model: Model) => [...inputsOf(vault, model), ...parentsOf(vault, model), ...ownersOf(vault, model)];
  return reachable(models, backwards(vault, needs));
}

function workFor(workspace: Workspace, affected: ReadonlySet<Model>, scheme: string): Result<RehashWork> {
  const { vault } = workspace;
  const finder = new RecipeFinder(vault, { scheme, acceptsFilters: false });
  const models = vault.models.filter((model) => affected.has(model) && model.table.kind !== "stage");
  const tables = models
    .filter(holdsHistory)
    .toSorted((a, b) => ORDER.indexOf(a.table.kind) - ORDER.indexOf(b.table.kind))
    .map((model) => tableWork(vault, model, finder.hashesOf(model), affected))
    .filter(({ columns }) => columns.some(({ recipe }) => recipe));
  const rebuilt = models.filter((model) => !holdsHistory(model) && model.table.kind !== "calendar");
  const { recipes, refusals } = finder;
  const diagnostics = refusals.map(({ model, why, hint, place }) =>
    diagnostic("cannot-rehash", `${model.name} cannot be rehashed: ${why}.`, place.locate(), hint),
  );
  return { value: refusals.length > 0 ? undefined : { recipes, tables, rebuilt }, diagnostics };
}

/** A hash whose recipe belongs to another table changes only if that table does. */
function tableWork(
  vault: Vault,
  model: Model,
  hashes: ReadonlyMap<string, HashRecipe>,
  affected: ReadonlySet<Model>,
): TableWork {
  const columns = unchangedColumns(vault, model).map((work): ColumnWork => {
    const recipe = hashes.get(work.column.name);
    return recipe && affected.has(recipe.model) ? { ...work, recipe } : work;
  });
  return { old: model, now: model, columns };
}

/** On Postgres, rebuilding a view drops the views that read it, so the stages further on are rebuilt with it. */
function stagesToRebuild(vault: Vault, work: RehashWork, affected: ReadonlySet<Model>): Model[] {
  const tables = [...work.recipes.map(({ model }) => model), ...affected];
  const readers = backwards(vault, (model) => (model.table.kind === "stage" ? inputsOf(vault, model) : []));
  const stages = reachable(stagesBehind(vault, tables), readers);
  return vault.models.filter((model) => stages.has(model));
}

function nothingToRehash(patterns: readonly string[] | undefined): Diagnostic {
  const where = patterns ? "among the selected models and those that depend on them" : "in the vault";
  const hint =
    "Stages, views and PITs get new hashes from dbt run --full-refresh --select NAME, and lose nothing by it.";
  return diagnostic("cannot-rehash", `No table ${where} stores hashes that a rehash could change.`, undefined, hint);
}
