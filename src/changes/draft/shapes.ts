// Decides what each source table becomes. Nothing here knows a package, or what anything will be called.
import { groupBy } from "../../base/collections.ts";
import { singular, snakeCase, wordsOf } from "../../base/names.ts";
import { listed } from "../../base/words.ts";
import { columnOf, qualifiedName, type Reference, type SourceTable, sameColumns } from "../../load/sources/table.ts";
import { familyOf } from "../../load/sources/types.ts";
import { shellWord } from "../../syntax/shell.ts";
import { namesCollisionCode } from "../../vault/key-names.ts";
import { castFor } from "./column-types.ts";
import {
  isUnique,
  neverNull,
  type ResolvedReference,
  resolveReference,
  type Shape,
  type ShapeOf,
} from "./references.ts";

export interface ShapeSetting {
  /** Whether a load brings only the rows that have changed. */
  isDeltas: boolean;
  /** What the vault calls its load date. */
  loadDate: string;
  businessKeys: ReadonlyMap<SourceTable, string[]>;
  /** The tables that load a hub that exists, each with the columns of that hub's key. */
  intoKeys: ReadonlyMap<SourceTable, readonly string[]>;
  /** The tables that are not to be drafted, each with what the vault has made of it, if anything. */
  settled: ReadonlyMap<SourceTable, Shape | undefined>;
}

type Key = { columns: string[]; guess?: string };

const LOAD_DATE =
  /^(dv_)?(ldts|(load(ed)?|ingest(ed|ion)?|extract(ed|ion)?|etl)_?(d|dt|dts|ts|at|on|date|time|date_?time|timestamp))$/;
const LINES = /_?(line_?items?|lines?|items?|details?|positions?|rows?)$/;
const LINE_NUMBER = /^(line\w*|seq\w*|pos|position|item)$/;

export function shapesOf(tables: readonly SourceTable[], setting: ShapeSetting): ShapeOf {
  const shapes = new Shapes(tables, setting);
  // In a circle of references the first table that is asked for decides, so all are asked for in one order.
  for (const table of tables) shapes.of(table);
  return shapes.of;
}

class Shapes {
  readonly #known: Map<SourceTable, Shape | undefined>;
  readonly #referring: Map<SourceTable | undefined, Reference[]>;
  readonly #namesakes: Map<string, SourceTable[]>;

  constructor(
    tables: readonly SourceTable[],
    private readonly setting: ShapeSetting,
  ) {
    this.#known = new Map(setting.settled);
    const references = tables.flatMap((table) => table.references);
    this.#referring = groupBy(references, ({ table }) => table);
    this.#namesakes = groupBy(tables, ({ name }) => name);
  }

  readonly of: ShapeOf = (table) => {
    if (!this.#known.has(table)) {
      this.#known.set(table, undefined);
      this.#known.set(table, this.#decide(table));
    }
    return this.#known.get(table);
  };

  #decide(table: SourceTable): Shape | undefined {
    const { businessKeys, intoKeys, isDeltas } = this.setting;
    const chosen = businessKeys.get(table);
    const stated = chosen ? { columns: chosen } : this.#statedKey(table);
    if (!stated) return intoKeys.has(table) ? undefined : this.#asPureJunction(table);
    const loadDate = this.#loadDateIn(table, chosen && table.primaryKey.length > 0 ? table.primaryKey : stated.columns);
    const key = stated.columns.filter((name) => name !== loadDate || stated.columns.length === 1);
    const hubKey = intoKeys.get(table);
    if (hubKey) return { kind: "hub", key: pairedWith(key, hubKey), loadDate, joins: [], guesses: [] };
    const isMarked = table.columns.some(({ isBusinessKey }) => isBusinessKey) && !sameColumns(key, table.primaryKey);
    // A row may change a key other than its own. Deltas would not end the link row of the old one.
    const mayUseOthers = !chosen && !isDeltas && !loadDate && !this.#referring.has(table);
    const linked = isMarked
      ? undefined
      : (this.#byOwnKey(table, key, loadDate) ?? (mayUseOthers && this.#byOthers(table, key)));
    if (linked) return { ...linked, loadDate };
    const guesses = stated.guess
      ? [`${key.length > 1 ? `(${key.join(", ")})` : key[0]} is the business key, ${stated.guess}`]
      : [];
    return { kind: "hub", key, loadDate, joins: [], guesses };
  }

  #statedKey(table: SourceTable): Key | undefined {
    const { primaryKey, uniqueKeys, columns, keyGuessed } = table;
    const referring = this.#referring.get(table) ?? [];
    const isReferred = (key: string[]) => referring.some(({ targetColumns }) => sameColumns(targetColumns, key));
    const business = columns.filter(({ isBusinessKey }) => isBusinessKey).map(({ name }) => name);
    if (business.length > 0 && !isReferred(primaryKey)) return { columns: business };
    if (primaryKey.length > 0) {
      const [natural] = (business.length > 0 ? [business] : uniqueKeys).filter((key) => !sameColumns(key, primaryKey));
      const why = keyGuessed ? "by its name alone" : "as it is the primary key";
      return { columns: primaryKey, guess: `${why}. ${this.#otherwise(table, natural)}` };
    }
    const unique = uniqueKeys.find(isReferred) ?? uniqueKeys.find((key) => neverNull(table, key)) ?? uniqueKeys[0];
    return unique && { columns: unique, guess: `as it is unique. ${this.#otherwise(table)}` };
  }

  #otherwise(table: SourceTable, natural: readonly string[] = ["COLUMNS"]): string {
    const name = this.#namesakes.get(table.name)?.length === 1 ? table.name : qualifiedName(table);
    return `Else draft with --business-key ${shellWord(`${name}=${natural.join(",")}`)}.`;
  }

  #loadDateIn(table: SourceTable, key: readonly string[]): string | undefined {
    const isLoadDate = (name: string) => {
      const column = columnOf(table, name);
      const isNamed = LOAD_DATE.test(snakeCase(name)) || name.toLowerCase() === this.setting.loadDate.toLowerCase();
      return isNamed && column !== undefined && /^(date|timestamp)/.test(familyOf(column.type));
    };
    return key.length > 1 ? key.find(isLoadDate) : undefined;
  }

  /** The references within some columns that lead to hubs. */
  #joinsWithin(table: SourceTable, columns: readonly (string | undefined)[]): ResolvedReference[] {
    return table.references
      .filter((reference) => reference.table !== table && reference.columns.every((name) => columns.includes(name)))
      .map((reference) => resolveReference(table, reference, this.of))
      .filter((outcome) => "reference" in outcome);
  }

  #byOwnKey(table: SourceTable, key: string[], loadDate?: string): Shape | undefined {
    const joins = neverNull(table, key) ? this.#joinsWithin(table, [...key, loadDate]) : [];
    const whole = joins.find(({ reference }) => key.every((name) => reference.columns.includes(name)));
    if (whole) return this.#extending(table, key, whole);
    const rest = key.filter((name) => !joins.some(({ reference }) => reference.columns.includes(name)));
    if (joins.length === 0 || !this.#isDependent(table, key, rest)) return undefined;
    if (this.#wouldDoubleRows(joins, loadDate)) return undefined;
    // Every table of a system with tenants has the tenant in its key.
    const isOnlyScoped = joins.every(({ reference }) => reference.columns.every(namesCollisionCode));
    if (isOnlyScoped && rest.length > 0 && !isLines(table, rest)) return undefined;
    const by = table.keyGuessed ? ", by their names" : "";
    const why =
      rest.length > 0
        ? `has no hub, since ${listed(rest)} means nothing without the rest of its key${by}`
        : `only joins other tables, since it is keyed by its references${by}`;
    return link(table, key, joins, why);
  }

  /**
   * A lookup may give another key in a later load, and so a second link row for the same source row. Only a snapshot
   * with that load's date ends the first one in time.
   */
  #wouldDoubleRows(joins: readonly ResolvedReference[], loadDate?: string): boolean {
    const endsOldRows = !this.setting.isDeltas && !loadDate;
    return !endsOldRows && joins.some(({ ties }) => ties.some(({ held }) => !held));
  }

  /** A table that others refer to gets a hub, unless it is plainly a junction or holds the lines of another. */
  #isDependent(table: SourceTable, key: readonly string[], rest: readonly string[]): boolean {
    const referring = this.#referring.get(table) ?? [];
    if (!referring.every(({ targetColumns }) => key.every((name) => targetColumns.includes(name)))) return false;
    if (rest.length === 0 || isLines(table, rest)) return true;
    const ownIds = ["id", `${singular(snakeCase(table.name))}_id`];
    return referring.length === 0 && !rest.some((name) => ownIds.includes(snakeCase(name)));
  }

  #extending(table: SourceTable, key: string[], whole: ResolvedReference): Shape | undefined {
    const { reference, ties } = whole;
    const other = qualifiedName(reference.target);
    if (reference.table && this.of(reference.table)?.kind === "link")
      return link(table, key, [whole], `has no hub, since it has the key of ${other}`);
    const [tie] = ties;
    if (!tie?.held || !sameColumns(tie.held, key)) return undefined;
    const isCast = (name: string, index: number) =>
      castFor(columnOf(table, name)?.type, columnOf(tie.target, tie.key[index] ?? name)?.type);
    if (tie.held.some(isCast)) return undefined;
    const guesses = [`${qualifiedName(table)} describes the hub of ${other}, since it has that key.`, ...whole.guesses];
    return { kind: "extension", key: tie.held, joins: [reference], guesses };
  }

  /** For a table with a surrogate key: by a unique key of its references, or by its name. */
  #byOthers(table: SourceTable, key: string[]): Shape | undefined {
    for (const unique of table.uniqueKeys) {
      const shape = this.#byOwnKey(table, unique);
      const rest = unique.filter((name) => !shape?.joins.some(({ columns }) => columns.includes(name)));
      if (shape?.kind === "link" && (rest.length === 0 || isLines(table, rest))) return shape;
    }
    const owner = singular(snakeCase(table.name).replace(LINES, ""));
    const required = table.columns.filter(({ nullable }) => nullable === false).map(({ name }) => name);
    const candidates =
      LINES.test(snakeCase(table.name)) && isUnique(table, key) ? this.#joinsWithin(table, required) : [];
    const parent = candidates.find(({ reference }) => singular(snakeCase(reference.target.name)) === owner);
    const why = `has no hub, since by its name it holds the lines of ${parent && qualifiedName(parent.reference.target)}`;
    return parent && link(table, key, [parent], why);
  }

  #asPureJunction(table: SourceTable): Shape | undefined {
    const key = table.columns.map(({ name }) => name);
    const joins = this.#referring.has(table) ? [] : this.#joinsWithin(table, key);
    const covered = new Set(joins.flatMap(({ reference }) => reference.columns));
    if (joins.length < 2 || covered.size < key.length) return undefined;
    const assumed = "no row is repeated or has a null";
    if (!this.#wouldDoubleRows(joins)) return link(table, key, joins, `only joins other tables, and ${assumed}`);
    return { kind: "hub", key, joins: [], guesses: [`(${key.join(", ")}) is the business key, so ${assumed}.`] };
  }
}

function link(table: SourceTable, key: string[], joins: readonly ResolvedReference[], why: string): Shape {
  const guesses = [`${qualifiedName(table)} ${why}.`, ...joins.flatMap((join) => join.guesses)];
  return { kind: "link", key, joins: joins.map(({ reference }) => reference), guesses };
}

function isLines(table: SourceTable, rest: readonly string[]): boolean {
  return (
    /_(lines?|items?|details?|positions?|rows?)$/.test(snakeCase(table.name)) ||
    rest.some((name) => wordsOf(name).some((word) => LINE_NUMBER.test(word)))
  );
}

/** A key in the order of a hub's: by name where the names agree, and otherwise as given. */
function pairedWith(key: readonly string[], hubKey: readonly string[]): string[] {
  if (key.length !== hubKey.length) return [...key];
  const namesakes = hubKey.map((theirs) => key.find((name) => snakeCase(name) === snakeCase(theirs)));
  const others = key.filter((name) => !namesakes.includes(name));
  return namesakes.flatMap((name) => name ?? others.shift() ?? []);
}
