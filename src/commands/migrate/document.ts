import { own } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import type { Comparison } from "../../changes/compare.ts";
import { stateOf } from "../../changes/migrations/coverage.ts";
import { Describer, placeOf } from "../../changes/migrations/describe.ts";
import type { MigrationFile } from "../../changes/migrations/files.ts";
import type { Work } from "../../changes/migrations/find/index.ts";
import { type MigrationPlan, planText } from "../../changes/migrations/format.ts";
import { stageMark } from "../../changes/migrations/models.ts";
import { hashingPackageOf } from "../../changes/migrations/recipes/scope.ts";
import { type ColumnWork, isLeftNull, type TableWork } from "../../changes/migrations/work.ts";
import type { GeneratedFile } from "../../output/plan.ts";
import { renderTemplate } from "../../output/template.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { configText, loadsInPlace, tableName } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";

export function migrationFile({ path, name }: MigrationFile, work: Work, comparison: Comparison): GeneratedFile {
  const text = renderTemplate("migration/migration", {
    name,
    // A name must not end the comment.
    summary: summaryOf(work).map((line) => line.replace(/[{}\p{Cc}]/gu, "_")),
    json: planText(planOf(work, comparison)),
  });
  return { kind: "generated", path, text, source: "dbtvault.yml", command: "migrate", comment: "jinja" };
}

function planOf(work: Work, { changes, differences }: Comparison): MigrationPlan {
  const [before, { project, vault, workspace }] = differences.versions;
  const formers = new Map(changes.flatMap((change) => (change.kind === "edited" ? [[change.now, change.old]] : [])));
  const { maps, tables } = new Describer(
    work.tables,
    {
      project,
      earlier: before.project,
      vault,
      markOf: (stage) => stageMark(workspace.vault.byName.get(stage.name) ?? stage),
      mayPartSpellings: (recipe) => work.partingKeys.has(recipe),
    },
    (model) => formers.get(model) ?? model,
  );
  const hashings = new Set(work.tables.flatMap(({ now }) => hashingPackageOf(vault, now)?.hashing ?? []));
  const vars = [...hashings].flatMap(({ hashVars, ghostVars }) => [...hashVars, ...ghostVars]);
  const pairs = [...work.tables, ...work.rebuilt.flatMap(({ old, now }) => (now ? { old, now } : []))];
  const loaded = pairs.flatMap(({ old, now }) => [old, now]).filter(loadsInPlace);
  return {
    settings: Object.fromEntries(vars.map((name) => [name, own(project.vars, name) ?? null])),
    maps,
    tables,
    rebuilt: work.rebuilt.map(({ old }) => placeOf(old, before.project)),
    stops: [...new Set(loaded.flatMap((model) => [model.name, configText(model, "alias") ?? model.name]))],
    covers: [...pairs, ...work.confirmed].map(({ old, now }) => ({
      was: old.name,
      before: stateOf(old, differences, 0),
      model: now.name,
      after: stateOf(now, differences, 1),
      leftBehind: work.dissolved.get(old),
    })),
  };
}

/** A line for each table. */
export function summaryOf({ tables, rebuilt, confirmed }: Work): string[] {
  const lines = tables.map((work) => `${work.now.name}: ${[...actionsOn(work), ...nullsIn(work)].join("; ")}`);
  return [
    ...lines,
    ...confirmed.map(({ now }) => `${now.name}: stays as it is`),
    ...rebuilt.map(({ old, now }) => `${(now ?? old).name}: ${now ? "is rebuilt" : "is dropped"}`),
  ];
}

/** That holds also for a column that the stage computes from stored ones, since its SQL is not run on loaded rows. */
function nullsIn({ columns }: TableWork): string[] {
  const names = columns.filter(isLeftNull).map(({ column }) => column.name);
  if (names.length === 0) return [];
  const isCompared = columns.some(({ column, recipe }) => column.role === "hashdiff" && recipe);
  const effect = isCompared ? ", so the next load adds a version for each key whose hashdiff gets a value there" : "";
  return [`leaves ${listed(names)} null in loaded rows${effect}`];
}

function actionsOn({ old, now, isSplit, columns, dropped = [] }: TableWork): string[] {
  if (isSplit) return [`is filled from ${old.name}`];
  const nameOf = (model: Model) => tableName(model, []);
  const clause = (verb: string, names: readonly string[]) => (names.length > 0 ? [`${verb} ${listed(names)}`] : []);
  const named = (test: (work: ColumnWork) => unknown) => columns.filter(test).map(({ column }) => column.name);
  const keepsName = (name: string) =>
    columns.some(({ column, was = "" }) => [column.name, was].every((each) => columnId(each) === columnId(name)));
  const renames = columns.filter(({ was }) => was !== undefined && !keepsName(was));
  const isAdded = (work: ColumnWork) =>
    columnId(work.was ?? "") !== columnId(work.column.name) && !renames.includes(work);
  return [
    ...(nameOf(old) === nameOf(now) ? [] : [`moves its rows from ${nameOf(old)} to ${nameOf(now)}`]),
    ...renames.map(({ column, was }) => `renames ${was} to ${column.name}`),
    ...clause("adds", named(isAdded)),
    ...clause(
      "keeps",
      dropped.map(({ name }) => name),
    ),
    ...clause(
      "recomputes",
      named(({ recipe, tracks }) => recipe ?? tracks),
    ),
  ];
}
