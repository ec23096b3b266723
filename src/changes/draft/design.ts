// Decides what each source table becomes. Nothing here knows a package, or what anything will be called.
import { groupBy } from "../../base/collections.ts";
import { listed } from "../../base/words.ts";
import {
  columnOf,
  qualifiedName,
  type Reference,
  type SourceColumn,
  type SourceTable,
  sameColumns,
} from "../../load/sources/table.ts";
import { familyOf, typeText } from "../../load/sources/types.ts";

export interface TableDesign {
  table: SourceTable;
  /** The business key of its hub. Empty for a table that only joins others. */
  key: string[];
  /** The references that identify a row of a table that only joins others. */
  joins: Tie[];
  /** The other references, which get a link each. */
  ties: Tie[];
  payload: SourceColumn[];
  guesses: string[];
}

/** A reference that leads to a hub. */
export interface Tie {
  reference: Reference;
  target: SourceTable;
  /** The business key of the target's hub. */
  key: string[];
  /** The table's columns that hold that key, in its order. Absent where it has to be looked up in the target. */
  columns?: string[];
  guesses: string[];
}

export interface Omission {
  table: SourceTable;
  /** The table, or one of its references. */
  subject: string;
  reason: string;
  hint: string;
}

interface VaultDesign {
  designs: TableDesign[];
  omissions: Omission[];
}

type Key = { columns: string[]; guess?: string };

export function designVault(tables: readonly SourceTable[]): VaultDesign {
  const references = tables.flatMap((table) => table.references);
  const referred = groupBy(references, ({ table }) => table);
  const keys = new Map(tables.map((table) => [table, keyOf(table, referred.get(table) ?? [])]));
  const omissions: Omission[] = [];
  const designs = tables.flatMap((table) => {
    const outcomes = table.references.map((reference) => tieOf(table, reference, keys));
    const ties = outcomes.filter((outcome) => "reference" in outcome);
    const design = (referred.has(table) ? undefined : asJoin(table, ties)) ?? asHub(table, ties, keys.get(table));
    omissions.push(...(design ? outcomes.filter((outcome) => "reason" in outcome) : [keyless(table)]));
    return design ?? [];
  });
  return { designs, omissions };
}

function keyOf(table: SourceTable, referring: readonly Reference[]): Key | undefined {
  const { primaryKey, uniqueKeys, columns, keyGuessed } = table;
  const isReferred = (key: string[]) => referring.some(({ targetColumns }) => sameColumns(targetColumns, key));
  const business = columns.filter(({ isBusinessKey }) => isBusinessKey).map(({ name }) => name);
  if (business.length > 0 && !isReferred(primaryKey)) return { columns: business };
  if (primaryKey.length > 0) {
    const others = (business.length > 0 ? [business] : uniqueKeys).filter((key) => !sameColumns(key, primaryKey));
    const better = others[0] ? ` If the business knows a row by ${listed(others[0])}, prefer that.` : "";
    const why = keyGuessed ? "by its name alone. Check that it is unique." : `since it is the primary key.${better}`;
    return { columns: primaryKey, guess: `${listed(primaryKey)} is the business key, ${why}` };
  }
  const unique = uniqueKeys.find(isReferred) ?? uniqueKeys.find((key) => neverNull(table, key)) ?? uniqueKeys[0];
  const guess = `${listed(unique ?? [])} is the business key, since it is unique and there is no primary key.`;
  return unique && { columns: unique, guess };
}

export function neverNull(table: SourceTable, columns: readonly string[]): boolean {
  return columns.every((name) => columnOf(table, name)?.nullable === false);
}

function keyless(table: SourceTable): Omission {
  const hint = `Mark its key in ${table.file}, or for a catalog give it unique and not_null tests.`;
  return { table, subject: qualifiedName(table), reason: "it has no key", hint };
}

function tieOf(table: SourceTable, reference: Reference, keys: Map<SourceTable, Key | undefined>): Tie | Omission {
  const { table: target, columns, targetColumns, conditions = [] } = reference;
  const other = qualifiedName(reference.target);
  const subject = `The reference from ${qualifiedName(table)} (${columns.join(", ")}) to ${other}`;
  const omit = (reason: string, remedy: string) => ({
    table,
    subject,
    reason,
    hint: `Its columns are kept. ${remedy}`,
  });
  if (!target) return omit(`no file describes ${other}`, "For a link, add that table to --from.");
  const key = keys.get(target)?.columns;
  if (!key) return omit(`${other} has no key`, "For a link, mark that table's key.");
  const isPaired = columns.length > 0 && targetColumns.length === columns.length;
  if (!isPaired || !targetColumns.every((name) => columnOf(target, name)))
    return omit(`its columns do not pair up with those of ${other}`, "For a link, name the columns that it refers to.");
  const guesses = [
    ...(reference.guessed ? [`${listed(columns)} refers to ${other}, by its name alone.`] : []),
    ...(conditions.length > 0 ? [`the link holds whether or not ${conditions.join(" and ")}.`] : []),
  ];
  if (key.every((name) => targetColumns.includes(name))) {
    const own = key.map((name) => columns[targetColumns.indexOf(name)] ?? name);
    const clash = own.map((name, i) => typeClash(table, name, target, key[i] ?? name)).find(Boolean);
    if (clash) return omit(`${clash}, so one value would get two hashes`, "For a link, give both the same type.");
    return { reference, target, key, columns: own, guesses };
  }
  // A database lets a foreign key refer only to what is unique, whether or not its export says so. DnAML and dbt do not.
  const isKnownUnique = [target.primaryKey, ...target.uniqueKeys].some((unique) => sameColumns(unique, targetColumns));
  const isEnforced = !reference.conditions && !table.relation && !targetColumns.every((name) => key.includes(name));
  if (!isKnownUnique && !isEnforced)
    return omit(`${listed(targetColumns)} is no key of ${other}`, "For a link, mark it as unique.");
  guesses.push(
    `${other} holds the row whenever ${listed(columns)} refers to it, since ${listed(key)} is looked up there.`,
  );
  return { reference, target, key, guesses };
}

/** A hash is made from a value's text, and 1.00 is not 1. */
function typeClash(table: SourceTable, name: string, target: SourceTable, theirs: string): string | undefined {
  const [a, b] = [columnOf(table, name)?.type, columnOf(target, theirs)?.type];
  if (!a || !b) return undefined;
  const [formA, formB] = [a, b].map((type) => {
    const family = familyOf(type);
    if (family === "decimal" && type.scale && type.scale > 0) return `scale ${type.scale}`;
    return /^(float|date|time|binary)/.test(family) ? family : "plain";
  });
  return formA === formB ? undefined : `${name} is ${typeText(a)} and ${theirs} is ${typeText(b)}`;
}

function asJoin(table: SourceTable, ties: Tie[]): TableDesign | undefined {
  if (table.columns.some(({ isBusinessKey }) => isBusinessKey) && table.primaryKey.length === 0) return undefined;
  const stated = [table.primaryKey, ...table.uniqueKeys.filter((key) => neverNull(table, key))];
  const isKeyless = table.primaryKey.length + table.uniqueKeys.length === 0;
  for (const key of isKeyless ? [table.columns.map(({ name }) => name)] : stated) {
    const joins = ties.filter(({ reference }) => reference.columns.every((name) => key.includes(name)));
    const covered = new Set(joins.flatMap(({ reference }) => reference.columns));
    const extendsOne = joins.some(({ reference }) => reference.columns.length === key.length);
    if (joins.length < 2 || covered.size < key.length || extendsOne) continue;
    const why = isKeyless
      ? "has nothing but references"
      : `is keyed by its references${table.keyGuessed ? ", by their names" : ""}`;
    const guesses = [`${qualifiedName(table)} only joins other tables, since it ${why}.`];
    const others = ties.filter((tie) => !joins.includes(tie));
    return { table, key: [], joins, ties: others, payload: payloadOf(table, [], ties), guesses };
  }
  return undefined;
}

function asHub(table: SourceTable, ties: Tie[], key: Key | undefined): TableDesign | undefined {
  if (!key) return undefined;
  const extended = ties.find(({ reference }) => sameColumns(reference.columns, key.columns));
  const guesses = key.guess ? [key.guess] : [];
  if (extended) {
    const other = qualifiedName(extended.target);
    guesses.push(
      `it is a thing of its own, though keyed by ${other}. If it only extends that, move its satellite there.`,
    );
  }
  return { table, key: key.columns, joins: [], ties, payload: payloadOf(table, key.columns, ties), guesses };
}

/** A column that is looked up stays, since no hub holds its value. A technical one would change with every load. */
function payloadOf({ columns }: SourceTable, key: readonly string[], ties: readonly Tie[]): SourceColumn[] {
  const held = new Set([...key, ...ties.flatMap((tie) => tie.columns ?? [])]);
  return columns.filter(({ name, isTechnical }) => !held.has(name) && !isTechnical);
}
