import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { shortened, UniqueNames } from "../../base/names.ts";
import type { Dialect } from "../../dbt/warehouses/ddl-dialects.ts";
import { qualifiedName, type SourceColumn, type SourceTable } from "../../load/sources/table.ts";
import { type DataType, familyOf, typeText, type Vendor } from "../../load/sources/types.ts";

/** The columns that the load fills, in front of the source's. */
export interface TechnicalColumns {
  columns: SourceColumn[];
  primaryKey: string[];
}

export const DEFAULT_TECHNICAL_COLUMNS = `DWH_DEF_DATE TIMESTAMP NOT NULL, DWH_LOAD_ID INT NOT NULL,
  DWH_RECORD_ID BIGINT IDENTITY NOT NULL PRIMARY KEY, DWH_SOURCE_ID INT NOT NULL, DWH_SOURCETABLE STRING`;

export interface Landing {
  dialect: Dialect;
  technical: TechnicalColumns;
  /** Takes the warnings. */
  diagnostics: Diagnostic[];
}

/** The `ddl` variable: a table's landing table in one dialect, with every name and text quoted. */
export class LandingTable {
  readonly #name: string;
  readonly #schemaName: string;
  readonly #before: string[] = [];
  readonly #after: string[] = [];
  readonly #dialect: Dialect;

  /** `name` must be unique within the table's schema, and allowed in the dialect. */
  constructor(
    private readonly table: SourceTable,
    name: string,
    private readonly landing: Landing,
  ) {
    this.#dialect = landing.dialect;
    const wanted = `Store_${table.name}`;
    this.#name = shortened(`Store_${name}`, this.#dialect.longestName);
    if (this.#name !== wanted) this.#renamed(`The table ${wanted}`, this.#name);
    this.#schemaName = table.schema?.replace(this.#dialect.forbidden.schema, "_") ?? "";
    if (table.schema && this.#schemaName !== table.schema)
      this.#renamed(`The schema ${table.schema}`, this.#schemaName);
  }

  variables() {
    const { table, landing } = this;
    const { technical, dialect } = landing;
    if (table.schema) this.#before.push(`CREATE SCHEMA IF NOT EXISTS ${this.#schema()}`);
    const names = this.#columnNames();
    const options = [this.#comment(table.comment, "TABLE"), this.#properties([...names.values()])].filter(Boolean);
    const owner = technical.primaryKey.length > 0 ? technical : table;
    const key = owner.primaryKey.flatMap((name) => owner.columns.find((column) => column.name === name) ?? []);
    const keyNames = key.map((column) => dialect.quoteName(names.get(column) ?? column.name));
    const columns = [...names].map(([column, name]) => this.#column(column, name, key.includes(column)));
    const lines = [...columns, ...(key.length > 0 ? [this.#primaryKey(keyNames)] : [])];
    return {
      table: this.#qualified(this.#name),
      before: this.#before,
      definitions: lines.map((sql, index) => ({ sql, last: index === lines.length - 1 })),
      options,
      after: this.#after,
    };
  }

  #properties(columnNames: readonly string[]): string {
    const { unusualNames: unusual, defaultsProperty } = this.#dialect;
    const hasDefault = this.landing.technical.columns.some((column) => column.default && !column.identity);
    const properties = [
      columnNames.some((name) => unusual?.pattern.test(name)) && unusual?.tableProperty,
      hasDefault && defaultsProperty,
    ].filter(Boolean);
    return properties.length > 0 ? `TBLPROPERTIES (${properties.join(", ")})` : "";
  }

  #columnNames(): Map<SourceColumn, string> {
    const { technical, dialect } = this.landing;
    const taken = new UniqueNames([], dialect.longestName);
    const names = new Map<SourceColumn, string>();
    for (const column of [...technical.columns, ...this.table.columns]) {
      // A table of an earlier layer has the technical columns already.
      if (column.isTechnical && taken.has(column.name)) continue;
      const name = taken.claim(column.name.replace(dialect.forbidden.column, "_"));
      if (name !== column.name) this.#renamed(`The column ${column.name} of ${qualifiedName(this.table)}`, name);
      names.set(column, name);
    }
    return names;
  }

  #column(column: SourceColumn, name: string, isKey: boolean): string {
    const isTechnical = this.landing.technical.columns.includes(column);
    // An identity column of the source gets only its type, since the load supplies its values.
    const type = isTechnical ? this.#technicalType(column, name) : this.#type(column, this.table.vendor);
    const quoted = this.#dialect.quoteName(name);
    const comment = this.#comment(column.comment, "COLUMN", `.${quoted}`);
    const notNull = (isKey || column.nullable === false) && "NOT NULL";
    const mark = isTechnical || column.isTechnical ? "/*IsTechnical*/" : column.isBusinessKey && "/*IsBK*/";
    return [quoted, type, notNull, comment, mark].filter(Boolean).join(" ");
  }

  #technicalType(column: SourceColumn, name: string): string {
    const { identity, identityType, quoteString } = this.#dialect;
    const type = this.#type(column);
    if (!column.identity) return column.default ? `${type} DEFAULT ${column.default}` : type;
    const { seed, increment } = column.identity;
    if (identity === "uuid") return "STRING DEFAULT GENERATE_UUID()";
    if (identity !== "sequence") return `${identityType ?? type} ${identity(seed, increment)}`;
    // DuckDB cannot find a sequence whose name needs escapes.
    const sequence = this.#qualified(`${this.#name}_${name}`.replaceAll('"', "_"));
    this.#before.push(`CREATE SEQUENCE IF NOT EXISTS ${sequence} INCREMENT BY ${increment} START WITH ${seed}`);
    return `${type} DEFAULT nextval(${quoteString(sequence)})`;
  }

  #type({ name, type }: SourceColumn, vendor?: Vendor): string {
    const { names: types, longestVarchar } = this.#dialect.types;
    const family = familyOf(type, vendor);
    if (family === "text" && type.length && type.length <= longestVarchar) return `VARCHAR(${type.length})`;
    if (family !== "decimal" && family !== "unknown") return types[family];
    const decimal = family === "decimal" && this.#decimal(type);
    if (decimal) return decimal;
    const why = family === "decimal" ? "has more digits than this dialect's numbers" : "is unknown";
    const message = `The type ${typeText(type) || "(none)"} of ${qualifiedName(this.table)}.${name} ${why}, so it is created as ${types.longText}.`;
    const hint = "To get another type, change the source type in this file.";
    this.landing.diagnostics.push(diagnostic("unknown-type", message, this.table.locate(), hint));
    return types.longText;
  }

  #decimal({ name, precision = 38, scale }: DataType): string | undefined {
    const { decimal, anyDecimal } = this.#dialect.types;
    if (scale === undefined) return name.startsWith("BIG") ? decimal(76, 38) : anyDecimal;
    // Oracle's NUMBER(5,-2) holds 7 digits, and its NUMBER(2,5) needs room for 5.
    return scale < 0 ? decimal(precision - scale, 0) : decimal(Math.max(precision, scale), scale);
  }

  /** The clause for a comment, or nothing where it becomes a statement of its own. */
  #comment(text: string | undefined, kind: "TABLE" | "COLUMN", path = ""): string {
    if (!text) return "";
    const { comments, quoteString } = this.#dialect;
    if (comments === "option") return `OPTIONS (description = ${quoteString(text)})`;
    if (comments === "assigned" && kind === "TABLE") return `COMMENT = ${quoteString(text)}`;
    if (comments !== "statement") return `COMMENT ${quoteString(text)}`;
    this.#after.push(`COMMENT ON ${kind} ${this.#qualified(this.#name)}${path} IS ${quoteString(text)}`);
    return "";
  }

  #primaryKey(columns: readonly string[]): string {
    const { quoteName, bareKey, longestName } = this.#dialect;
    const key = `PRIMARY KEY (${columns.join(", ")})`;
    return bareKey
      ? `${key} NOT ENFORCED`
      : `CONSTRAINT ${quoteName(shortened(`PK_${this.#name}`, longestName))} ${key}`;
  }

  #schema(): string {
    return this.#dialect.quoteName(this.#schemaName);
  }

  #qualified(name: string): string {
    return (this.table.schema ? `${this.#schema()}.` : "") + this.#dialect.quoteName(name);
  }

  #renamed(subject: string, name: string): void {
    const message = `${subject} is written as ${name}, because its name is already used, too long, or not allowed in this dialect.`;
    this.landing.diagnostics.push(diagnostic("renamed-in-ddl", message, this.table.locate(), "Load it by that name."));
  }
}
