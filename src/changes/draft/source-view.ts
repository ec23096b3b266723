import type { UniqueNames } from "../../base/names.ts";
import { isReservedAnywhere } from "../../dbt/warehouses/reserved-words.ts";
import { PORTABLE_NAME_BYTES } from "../../dbt/warehouses/warehouse.ts";
import { columnOf, type SourceColumn, type SourceTable } from "../../load/sources/table.ts";
import { type DataType, familyOf } from "../../load/sources/types.ts";
import { renderTemplate } from "../../output/template.ts";
import { castFor, TEXT_TYPE, unknownKey } from "./column-types.ts";
import { type Hub, needsTrim } from "./hubs.ts";
import type { Landing } from "./landing.ts";
import { neverNull, type Tie } from "./references.ts";
import { needsQuotes, plainWord } from "./spelling.ts";

/** What a table's stage has already. */
export interface Staged {
  /** The stage's name for each of the table's columns. */
  names: ReadonlyMap<string, string>;
  /** The number of the last lookup in its view. */
  lookups: number;
}

/** The key of a hub, as one table holds it. */
export interface KeyRequest {
  /** What the names of further columns start with. */
  label: string;
  hub: Hub;
  /** All columns of the reference. If one is null, it refers to nothing. */
  required: readonly string[];
  /** Whether a row needs the key, also where a lookup finds none. */
  isIdentifying: boolean;
}

/**
 * A table's columns as its stage reads them. The macros paste names into SQL, and can neither join nor leave a key
 * empty on a condition. Where that is not enough, a view in front of the stage does it, the same for every package.
 */
export class SourceView {
  /** The select items and joins to add. The view of an existing stage keeps those that it has. */
  readonly items: string[] = [];
  readonly joins: string[] = [];
  readonly #names: Map<string, string>;
  readonly #knownItems: string[] = [];
  readonly #extras = new Map<string, string>();
  readonly #trimmed = new Map<string, string>();
  readonly #lookups = new Map<string, string>();
  readonly #reasons = new Set<string>();

  /** `taken` holds the names that the stage has for other things. */
  constructor(
    private readonly table: SourceTable,
    private readonly landing: Landing,
    private readonly taken: UniqueNames,
    private readonly staged: Staged = { names: new Map(), lookups: 0 },
  ) {
    this.#names = new Map(staged.names);
    const isUsable = ({ name }: SourceColumn) =>
      !needsQuotes(name, table, landing.adapters) && name.length <= PORTABLE_NAME_BYTES && !/^dbtv_/i.test(name);
    // The usable names go first, so that none loses its place to a new one.
    for (const { name } of table.columns.filter(isUsable))
      if (!this.#names.has(name) && !taken.has(name)) this.#names.set(name, taken.claim(name));
    for (const column of table.columns) this.#add(column);
  }

  /** Why there has to be a view. Empty where the stage can read the table itself. */
  get reasons(): string[] {
    return [...this.#reasons];
  }

  nameOf(column: string): string {
    return this.#names.get(column) ?? column;
  }

  /** Gives a column of the table's own key without the zeros at its end. Call it before the column is used. */
  trim(column: string): void {
    const position = this.items.indexOf(this.#item(column));
    const value = this.#trim(this.#value(column), columnOf(this.table, column)?.type, this.table);
    if (value === this.#value(column)) return;
    this.#trimmed.set(column, value);
    this.items[position] = this.#item(column);
  }

  /** Gives one of the table's columns as the load date too. */
  addLoadDate(column: string, name: string): void {
    const type = columnOf(this.table, column)?.type;
    const value = this.#value(column);
    const isDay = type !== undefined && familyOf(type) === "date";
    this.items.push(`${isDay ? `cast(${value} as {{ dbt.type_timestamp() }})` : value} as ${name}`);
    this.#reasons.add("gives the load date");
  }

  /** The stage's columns that hold a hub's key, which these columns of the table have. */
  heldKey(columns: readonly string[], { label, hub, required }: KeyRequest): string[] {
    const mayBePartial = required.length > 1 && !neverNull(this.table, required);
    const isWhole = required.map((name) => `t.${this.landing.column(name, this.table)} is not null`).join(" and ");
    if (mayBePartial) this.#reasons.add("empties a reference of which a part is null");
    return columns.map((name, index) => {
      const own = this.#value(name);
      const type = columnOf(this.table, name)?.type;
      const value = this.#asInHub(own, type, this.table, hub, index);
      if (mayBePartial) return this.#extra(`case when ${isWhole} then ${value} end`, label, name);
      return value === own ? this.nameOf(name) : this.#extra(value, label, name);
    });
  }

  /** The same for a key that only the table at the other end has. */
  lookedUpKey(tie: Tie, { label, hub, isIdentifying }: KeyRequest): string[] {
    const { target, targetColumns, key } = tie;
    const alias = this.#lookUp(tie);
    const theirs = (name: string) => `${alias}.${this.landing.lookupColumn(name, target)}`;
    return key.map((name, index) => {
      const type = columnOf(target, name)?.type;
      const found = type && this.landing.isText(type, target) ? `cast(${theirs(name)} as ${TEXT_TYPE})` : theirs(name);
      const value = this.#asInHub(found, type, target, hub, index);
      const isMissing = `${theirs(targetColumns[0] ?? name)} is null`;
      const orUnknown = `case when ${isMissing} then ${unknownKey(hub.types[index] ?? type)} else ${value} end`;
      return this.#extra(isIdentifying ? orUnknown : value, label, name);
    });
  }

  text(): string {
    const columns = [...this.#knownItems, ...this.items].join(",\n    ");
    return renderTemplate("init/source-view", { columns, from: this.landing.from(this.table), joins: this.joins });
  }

  #add({ name, type }: SourceColumn): void {
    if (!this.#names.has(name)) {
      const word = plainWord(name, "column").replace(/^dbtv_/, "source_dbtv_");
      this.#names.set(name, this.taken.claim(...(isReservedAnywhere(word) ? [] : [word]), `${word}_value`));
      this.#reasons.add("gives the columns plain names");
    }
    const isKnown = this.staged.names.has(name);
    if (this.landing.isText(type, this.table) && !isKnown)
      this.#reasons.add("makes text of the types that the macros cannot load");
    (isKnown ? this.#knownItems : this.items).push(this.#item(name));
  }

  #item(name: string): string {
    const [value, plain] = [this.#value(name), this.nameOf(name)];
    return value === `t.${plain}` ? value : `${value} as ${plain}`;
  }

  #value(name: string): string {
    const type = columnOf(this.table, name)?.type;
    const sql = `t.${this.landing.column(name, this.table)}`;
    return type && this.landing.isText(type, this.table)
      ? `cast(${sql} as ${TEXT_TYPE})`
      : (this.#trimmed.get(name) ?? sql);
  }

  /** A value of `table` in the type and the spelling that a hub has for one part of its key. */
  #asInHub(sql: string, own: DataType | undefined, table: SourceTable, hub: Hub, part: number): string {
    const type = castFor(own, hub.types[part]);
    if (type === undefined) return needsTrim(own, hub, part) ? this.#trim(sql, own, table) : sql;
    this.#reasons.add("casts a key to the type of its hub");
    return `cast(${sql} as ${type})`;
  }

  #trim(sql: string, type: DataType | undefined, table: SourceTable): string {
    if ([...this.#trimmed.values()].includes(sql)) return sql;
    const trimmed = this.landing.trimmed(sql, type, table);
    if (trimmed !== sql) this.#reasons.add("removes the trailing zeros of a numeric key");
    return trimmed;
  }

  #lookUp({ columns, targetColumns, target, key }: Tie): string {
    const { landing, table } = this;
    const id = JSON.stringify([landing.from(target), columns]);
    const known = this.#lookups.get(id);
    if (known) return known;
    this.#reasons.add("looks up business keys");
    const alias = `lookup_${this.staged.lookups + this.#lookups.size + 1}`;
    const theirs = (name: string) => landing.lookupColumn(name, target);
    const selected = [...new Set([...targetColumns, ...key])].map(theirs).join(", ");
    const on = columns.map(
      (name, i) => `${alias}.${theirs(targetColumns[i] ?? name)} = t.${landing.column(name, table)}`,
    );
    this.joins.push(
      `left join (select distinct ${selected} from ${landing.lookupFrom(target)}) as ${alias}\n    on ${on.join(" and ")}`,
    );
    this.#lookups.set(id, alias);
    return alias;
  }

  #extra(sql: string, label: string, column: string): string {
    const known = this.#extras.get(sql);
    if (known) return known;
    const word = plainWord(column, "column");
    const name = this.taken.claim(`${word.startsWith(label) ? word : `${label}_${word}`}_ref`);
    this.items.push(`${sql} as ${name}`);
    this.#extras.set(sql, name);
    return name;
  }
}
