import { listed } from "../../base/words.ts";
import type { Work } from "../../changes/migrations/find/index.ts";
import { type ColumnWork, isLeftNull, type TableWork } from "../../changes/migrations/work.ts";
import { isSameColumn } from "../../syntax/sql/names.ts";
import { tableName } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";

/** What a migration does, in a line for each table. */
export function summaryOf({ tables, rebuilt, confirmed }: Work): string[] {
  const lines = tables.map((work) => `${work.now.name}: ${[...actionsOn(work), ...nullsIn(work)].join("; ")}`);
  return [
    ...lines,
    ...confirmed.map(({ now }) => `${now.name}: stays as it is`),
    ...rebuilt.map(({ old, now }) => `${(now ?? old).name}: ${now ? "is rebuilt" : "is dropped"}`),
  ];
}

/** A new column stays null even if the stage computes it from stored ones, since its SQL is not run on loaded rows. */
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
    columns.some(({ column, was = "" }) => isSameColumn(column.name, name) && isSameColumn(was, name));
  const renames = columns.filter(({ was }) => was !== undefined && !keepsName(was));
  const added = named((work) => !isSameColumn(work.was ?? "", work.column.name) && !renames.includes(work));
  const kept = dropped.map(({ name }) => name);
  const recomputed = named(({ recipe, tracks }) => recipe ?? tracks);
  return [
    ...(nameOf(old) === nameOf(now) ? [] : [`moves its rows from ${nameOf(old)} to ${nameOf(now)}`]),
    ...renames.map(({ column, was }) => `renames ${was} to ${column.name}`),
    ...clause("adds", added),
    ...clause("keeps", kept),
    ...clause("recomputes", recomputed),
  ];
}
