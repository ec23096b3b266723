import { listed } from "../../../base/words.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import type { Model } from "../../../vault/model.ts";
import type { Column, ColumnRole } from "../../../vault/table.ts";
import type { Differences } from "../../difference.ts";
import { declaredPredecessor, newlyRenamedColumns } from "../../renames.ts";
import { parentsOf, schemeOf } from "../neighbours.ts";
import { storedColumns } from "../recipes/stored-hashes.ts";
import { type Refusal, refusal } from "../refusal.ts";
import { type ColumnWork, isDeclaredNew, isLeftNull, type TableWork } from "../work.ts";
import { withKnownValues } from "./tables.ts";
import type { ValueComparison } from "./value-comparison.ts";

/** A satellite of the earlier vault, with the columns that it no longer loads: all of them, if it is removed. */
export interface ShrunkSatellite {
  old: Model;
  lost: readonly Column[];
}

/** A table has one column in each of these roles, or one list, so they pair by position. */
const BY_POSITION: readonly ColumnRole[] = ["key", "hashdiff", "load-date", "record-source"];

/** Fills a new satellite from the one that loses its columns, if there is one. */
export function splitOf(
  now: Model,
  shrunk: readonly ShrunkSatellite[],
  differences: Differences,
  values: ValueComparison,
): { work?: TableWork; refusal?: Refusal } {
  const sourceIn = (old: Model, among: readonly Column[], column: Column) => {
    const declared = newlyRenamedColumns(undefined, now).find(({ name }) => isSameColumn(name, column.name));
    if (declared) return among.find(({ name }) => isSameColumn(name, declared.was));
    const carriers = among.filter((other) => values.isCarried(old, other, now, column));
    return carriers.find(({ name }) => isSameColumn(name, column.name)) ?? carriers[0];
  };
  const payload = columnsInRole(now.table, "payload");
  const origins = shrunk.filter(
    ({ old, lost }) =>
      isSibling(old, now, differences, values) && payload.some((column) => sourceIn(old, lost, column)),
  );
  const old = origins[0]?.old;
  if (!old) return {};
  const why = obstacle(origins, old, now);
  if (why)
    return { refusal: refusal(now, why, "Keep the columns where they are, and load the new satellite beside them.") };
  const columns = now.table.columns.map((column): ColumnWork => {
    const former = BY_POSITION.includes(column.role)
      ? columnsInRole(old.table, column.role)[columnsInRole(now.table, column.role).indexOf(column)]
      : sourceIn(old, old.table.columns, column);
    return { column, was: former?.name };
  });
  if (columns.some(({ column, was }) => column.role === "dependent-key" && !was))
    return { refusal: refusal(now, `it takes columns from ${old.name}, whose rows have another grain`) };
  const stored = storedColumns(differences.versions[1].vault, now);
  return { work: { old, now, isSplit: true, columns: withKnownValues(columns, stored) } };
}

/** Refuses a column that goes to a loaded satellite, whose rows would hide the history that it has in a sibling. */
export function movedColumns(
  { old: own, now, columns }: TableWork,
  shrunk: readonly ShrunkSatellite[],
  differences: Differences,
  values: ValueComparison,
): Refusal[] {
  const gained = columns.filter(isLeftNull).filter(({ column }) => !isDeclaredNew(now, column));
  if (gained.length === 0) return [];
  const siblings = shrunk.filter(({ old }) => old !== own && isSibling(old, now, differences, values));
  return siblings.flatMap(({ old, lost }) => {
    const names = gained
      .filter(({ column }) => lost.some((other) => values.isCarried(old, other, now, column)))
      .map(({ column }) => column.name);
    if (names.length === 0) return [];
    const marks = names.map((name) => `${name}: {renamed_from: null}`).join(", ");
    const why = `it takes ${listed(names)} from ${old.name}, and the histories of two loaded satellites cannot be merged`;
    const hint = `Move ${listed(names)} to a new satellite, which migrate fills with the history. To leave the history in ${old.name} and start with null here, add to ${now.name}: columns: {${marks}}`;
    return refusal(now, why, hint);
  });
}

/** The columns of a removed satellite that none of the new ones takes. */
export function leftBehind(old: Model, filled: readonly TableWork[]): string[] {
  const parts = filled.filter((work) => work.old === old);
  const taken = new Set(parts.flatMap(({ columns }) => columns.map(({ was = "" }) => columnId(was))));
  return old.table.columns
    .filter(({ name, role }) => !BY_POSITION.includes(role) && role !== "computed" && !taken.has(columnId(name)))
    .map(({ name }) => name);
}

/** Whether both describe the same thing from the same source. The hash of their parent's key may change at the same time. */
function isSibling(old: Model, now: Model, { before, after, versions }: Differences, values: ValueComparison): boolean {
  const [was, is] = [columnsInRole(old.table, "key"), columnsInRole(now.table, "key")];
  const sharesSource = before.sourcesOf(old).some(({ root }) => after.sourcesOf(now).some((own) => own.root === root));
  if (!sharesSource || was.length !== is.length) return false;
  const earlier = versions[0].vault;
  const [oldParent] = parentsOf(earlier, old);
  const [parent] = parentsOf(versions[1].vault, now);
  const sameParent = parent && (declaredPredecessor(parent, earlier) ?? earlier.byName.get(parent.name));
  if (oldParent && sameParent) return oldParent === sameParent;
  return is.every((key, index) => was[index] && values.isCarried(old, was[index], now, key));
}

function obstacle(origins: readonly ShrunkSatellite[], old: Model, now: Model): string | undefined {
  if (origins.length > 1)
    return `it takes columns from ${listed(origins.map((origin) => origin.old.name))}, and their histories cannot be merged`;
  if (old.table.grain.length !== now.table.grain.length)
    return `it takes columns from ${old.name}, whose rows have another grain`;
  if (schemeOf(old) !== schemeOf(now)) return `it takes columns from ${old.name}, which ${old.package} has loaded`;
  return now.table.passThrough && `it takes columns from ${old.name}, but its payload does not list its columns`;
}
