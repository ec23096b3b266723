import type { UniqueNames } from "../../base/names.ts";
import { isReservedAnywhere } from "../../dbt/warehouses/reserved-words.ts";
import { PORTABLE_NAME_BYTES } from "../../dbt/warehouses/warehouse.ts";
import type { SourceColumn, SourceTable } from "../../load/sources/table.ts";
import { renderTemplate } from "../../output/template.ts";
import { quotedName } from "../../packages/dialect/sql.ts";
import { jinjaString } from "../../syntax/jinja/write.ts";
import type { Relation } from "../../vault/table.ts";
import { neverNull, type Tie } from "./design.ts";
import { needsQuotes, plainWord } from "./spelling.ts";

export interface Warehouse {
  adapters: readonly string[];
  relations: ReadonlyMap<SourceTable, Relation>;
}

/** Postgres cannot compare these, which a satellite has to. */
const WITHOUT_EQUALITY = /^(JSON|XML|POINT|POLYGON|LINE|LSEG|BOX|PATH|CIRCLE)$/;
/** Postgres reports these as ARRAY or USER-DEFINED, to which datavault4dbt then casts the null of a ghost record. */
const WITHOUT_NAME = /(\]|\bARRAY)$|^(USER-DEFINED|CITEXT|HSTORE|LTREE|GEOMETRY|GEOGRAPHY)\b/;

/**
 * A table's columns as its stage reads them. The macros paste names into SQL, and can neither join nor leave a key
 * empty on a condition. Where that is not enough, a view in front of the stage does it, the same for every package.
 */
export class SourceView {
  readonly #names = new Map<string, string>();
  readonly #columns: string[] = [];
  readonly #lookups: { alias: string; columns: string; from: string; on: string }[] = [];
  readonly #reasons = new Set<string>();

  /** `taken` holds the names of the stage's own columns, and `kept` the table's columns that are those already. */
  constructor(
    private readonly table: SourceTable,
    private readonly warehouse: Warehouse,
    private readonly taken: UniqueNames,
    kept: readonly string[],
  ) {
    const isUsable = ({ name }: SourceColumn) =>
      !needsQuotes(name, table, warehouse.adapters) && name.length <= PORTABLE_NAME_BYTES;
    // The usable names go first, so that none loses its place to a new one.
    for (const { name } of table.columns.filter(isUsable)) {
      if (kept.includes(name)) this.#names.set(name, name);
      else if (!taken.has(name)) this.#names.set(name, taken.claim(name));
    }
    for (const column of table.columns) this.#add(column);
  }

  /** Why there has to be a view. Empty where the stage can read the table itself. */
  get reasons(): string[] {
    return [...this.#reasons];
  }

  nameOf(column: string): string {
    return this.#names.get(column) ?? column;
  }

  /** The columns that hold the key of a reference's hub. All are null where it refers to nothing. */
  keyOf(tie: Tie, label: string): string[] {
    if (!tie.columns) return this.#lookUp(tie, label);
    const { columns } = tie.reference;
    if (columns.length === 1 || neverNull(this.table, columns)) return tie.columns.map((name) => this.nameOf(name));
    this.#reasons.add("empties a reference of which a part is null");
    const isWhole = columns.map((name) => `t.${this.#sql(name)} is not null`).join(" and ");
    return tie.columns.map((name) => this.#extra(`case when ${isWhole} then t.${this.#sql(name)} end`, label, name));
  }

  text(): string {
    const columns = this.#columns.join(",\n    ");
    return renderTemplate("init/source-view", { columns, from: this.#from(this.table), lookups: this.#lookups });
  }

  #add({ name, type }: SourceColumn): void {
    if (!this.#names.has(name)) {
      const word = plainWord(name, "column");
      this.#names.set(name, this.taken.claim(...(isReservedAnywhere(word) ? [] : [word]), `${word}_value`));
      this.#reasons.add("gives the columns plain names");
    }
    const [sql, plain] = [this.#sql(name), this.nameOf(name)];
    const isPostgres = this.table.vendor === "postgres" || this.warehouse.adapters.includes("postgres");
    const isCast = isPostgres && (WITHOUT_EQUALITY.test(type.name) || WITHOUT_NAME.test(type.name));
    if (isCast) {
      this.#reasons.add("makes text of the types that the macros cannot load");
      this.#columns.push(`cast(t.${sql} as {{ dbt.type_string() }}) as ${plain}`);
    } else this.#columns.push(sql === plain ? `t.${sql}` : `t.${sql} as ${plain}`);
  }

  #lookUp({ reference: { columns, targetColumns }, target, key }: Tie, label: string): string[] {
    this.#reasons.add("looks up the key of a table that is referred to by other columns");
    const alias = `lookup_${this.#lookups.length + 1}`;
    const theirs = (name: string) => this.#sql(name, target);
    this.#lookups.push({
      alias,
      columns: [...new Set([...targetColumns, ...key])].map(theirs).join(", "),
      from: this.#from(target),
      on: columns.map((name, i) => `${alias}.${theirs(targetColumns[i] ?? name)} = t.${this.#sql(name)}`).join(" and "),
    });
    return key.map((name) => this.#extra(`${alias}.${theirs(name)}`, label, name));
  }

  #extra(sql: string, label: string, column: string): string {
    const word = plainWord(column, "column");
    const name = this.taken.claim(`${word.startsWith(label) ? word : `${label}_${word}`}_ref`);
    this.#columns.push(`${sql} as ${name}`);
    return name;
  }

  #sql(name: string, table = this.table): string {
    return needsQuotes(name, table, this.warehouse.adapters) ? quotedName(name) : name;
  }

  #from(table: SourceTable): string {
    const { source, name } = this.warehouse.relations.get(table) ?? { name: table.name };
    return source === undefined
      ? `{{ ref(${jinjaString(name)}) }}`
      : `{{ source(${jinjaString(source)}, ${jinjaString(name)}) }}`;
  }
}
