// Where a foreign key leads in the vault.
import { listed } from "../../base/words.ts";
import { columnOf, qualifiedName, type Reference, type SourceTable, sameColumns } from "../../load/sources/table.ts";
import { typeText } from "../../load/sources/types.ts";
import { canBeHashedAs } from "./column-types.ts";

/** What a table is in the vault. */
export interface Shape {
  /** An extension has the key of another table's hub, and no hub of its own. */
  kind: "hub" | "link" | "extension";
  /** The columns that identify a row. For a hub or an extension they are in the order of the hash. */
  key: string[];
  /** The column of the table's own key that says when a row was loaded. */
  loadDate?: string;
  /** The references that a link or an extension is made of. */
  joins: Reference[];
  guesses: string[];
}

export type ShapeOf = (table: SourceTable) => Shape | undefined;

/** A reference as a link holds it. One that leads to a link's table leads to all the hubs of that link. */
export interface ResolvedReference {
  reference: Reference;
  ties: Tie[];
  /** Its columns that lead to no hub, such as a line number. */
  dependentKeys: string[];
  guesses: string[];
}

/** The way from some of a table's columns to one hub. */
export interface Tie {
  columns: string[];
  target: SourceTable;
  targetColumns: string[];
  /** The target's columns that are the key of its hub. */
  key: string[];
  /** The table's columns that hold that key, in its order. Absent where it has to be looked up in the target. */
  held?: string[];
}

export interface Omission {
  table: SourceTable;
  /** The table, or one of its references. */
  subject: string;
  reason: string;
  hint: string;
}

type Pairing = Pick<Tie, "columns" | "targetColumns">;

export function neverNull(table: SourceTable, columns: readonly string[]): boolean {
  return columns.every((name) => columnOf(table, name)?.nullable === false);
}

export function isUnique({ primaryKey, uniqueKeys }: SourceTable, columns: readonly string[]): boolean {
  return [primaryKey, ...uniqueKeys].some((key) => sameColumns(key, columns));
}

export function resolveReference(
  table: SourceTable,
  reference: Reference,
  shapeOf: ShapeOf,
): ResolvedReference | Omission {
  const { table: target, columns, targetColumns, conditions = [] } = reference;
  const other = qualifiedName(reference.target);
  const omit = (reason: string, remedy: string): Omission => ({
    table,
    subject: `The reference from ${qualifiedName(table)} (${columns.join(", ")}) to ${other}`,
    reason,
    hint: `Its columns are kept. ${remedy}`,
  });
  if (!target) return omit(`no file describes ${other}`, "For a link, add that table to --from.");
  const shape = shapeOf(target);
  if (!shape && target.primaryKey.length > 0) return omit(`the vault has no hub for ${other}`, "For a link, add one.");
  if (!shape) return omit(`${other} has no key`, "For a link, mark that table's key.");
  const isPaired = columns.length > 0 && targetColumns.length === columns.length;
  if (!isPaired || !targetColumns.every((name) => columnOf(target, name)))
    return omit(`its columns do not pair up with those of ${other}`, "For a link, name the columns that it refers to.");
  const needed = [...shape.key, ...(shape.kind === "link" ? shape.joins.flatMap((join) => join.columns) : [])];
  const holdsKey = needed.every((name) => targetColumns.includes(name));
  if (!holdsKey && shape.kind === "link")
    return omit(`it does not hold the whole key of the link of ${other}`, "Add a link by hand if you need one.");
  if (!holdsKey && !findsOneRow(table, reference, target, shape))
    return omit(`${listed(targetColumns)} is no key of ${other}`, "For a link, mark it as unique.");
  const clash = holdsKey && typeClash(table, reference, target, shape.key);
  if (clash) return omit(`${clash}, so one value would get two hashes`, "For a link, give both the same type.");

  const ties = tiesOf(reference, target, shapeOf);
  const held = new Set(ties.flatMap((tie) => tie.held ?? []));
  const dependentKeys = shape.kind === "link" ? ownColumns(reference, shape.key).filter((name) => !held.has(name)) : [];
  const guesses = [
    ...(reference.guessed ? [`${listed(columns)} refers to ${other}, by its name alone.`] : []),
    ...(conditions.length > 0 ? [`the link holds whether or not ${conditions.join(" and ")}.`] : []),
  ];
  return { reference, ties, dependentKeys, guesses };
}

/** A database lets a foreign key refer only to what is unique, whether or not its export says so. DnAML and dbt do not. */
function findsOneRow(table: SourceTable, reference: Reference, target: SourceTable, { key }: Shape): boolean {
  const { targetColumns, conditions } = reference;
  const isEnforced = !conditions && !table.relation && !targetColumns.every((name) => key.includes(name));
  return isEnforced || isUnique(target, targetColumns);
}

function ownColumns({ columns, targetColumns }: Pairing, theirs: readonly string[]): string[] {
  return theirs.flatMap((name) => columns[targetColumns.indexOf(name)] ?? []);
}

function tiesOf(pairing: Pairing, target: SourceTable, shapeOf: ShapeOf): Tie[] {
  const { kind, key = [], joins = [] } = shapeOf(target) ?? {};
  const { columns, targetColumns } = pairing;
  if (kind !== "link") {
    const held = ownColumns(pairing, key);
    return [{ columns, targetColumns, target, key, held: held.length === key.length ? held : undefined }];
  }
  return joins.flatMap((join) => {
    const onward = { columns: ownColumns(pairing, join.columns), targetColumns: join.targetColumns };
    return join.table ? tiesOf(onward, join.table, shapeOf) : [];
  });
}

function typeClash(table: SourceTable, pairing: Pairing, target: SourceTable, key: readonly string[]) {
  const clashes = ownColumns(pairing, key).flatMap((name, index) => {
    const [own, theirs] = [columnOf(table, name), columnOf(target, key[index] ?? name)];
    if (!own || !theirs || canBeHashedAs(own.type, theirs.type)) return [];
    return `${own.name} is ${typeText(own.type)} and ${theirs.name} is ${typeText(theirs.type)}`;
  });
  return clashes[0];
}
