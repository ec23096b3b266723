import { asList } from "../../base/value.ts";
import { warehouse } from "../../dbt/warehouses/warehouse.ts";
import type { SourceTable } from "../../load/sources/table.ts";
import type { DataType } from "../../load/sources/types.ts";
import { renderTemplate } from "../../output/template.ts";
import { quotedName, relationSql } from "../../packages/dialect/sql.ts";
import { jinjaLiteral, jinjaString } from "../../syntax/jinja/write.ts";
import type { Relation } from "../../vault/table.ts";
import { isUnscaled, needsText } from "./column-types.ts";
import { needsQuotes, plainWord } from "./spelling.ts";

/** Where the source tables are landed, and how SQL reads them there. */
export class Landing {
  /** For each table, the name of the model that collects its keys. A lookup reads that, since a delta lacks most rows. */
  readonly keyLists = new Map<SourceTable, string>();

  constructor(
    readonly adapters: readonly string[],
    private readonly relations: ReadonlyMap<SourceTable, Relation>,
  ) {}

  /** Where the project's warehouse is not known, a table is taken to lie in a database like its source. */
  adaptersFor({ vendor }: SourceTable): readonly string[] {
    return this.adapters.length > 0 ? this.adapters : asList(vendor);
  }

  /** Whether a stage must get a column of this type as text. */
  isText(type: DataType, table: SourceTable): boolean {
    return this.adaptersFor(table).some((adapter) => needsText(type, warehouse(adapter)));
  }

  /** A value without the zeros at its end, if its type keeps them. A hash is made from text, where 2.50 is not 2.5. */
  trimmed(sql: string, type: DataType | undefined, table: SourceTable): string {
    const adapter = isUnscaled(type) ? this.adaptersFor(table).find((name) => warehouse(name).trimScale) : undefined;
    const trim = adapter && warehouse(adapter).trimScale;
    if (!trim) return sql;
    if (this.adapters.length === 1) return `${trim}(${sql})`;
    return `{{ ${jinjaString(trim)} if target.type == ${jinjaString(adapter)} else "" }}(${sql})`;
  }

  relation(table: SourceTable): Relation {
    return this.relations.get(table) ?? { name: table.name };
  }

  from(table: SourceTable): string {
    return relationSql(this.relation(table));
  }

  column(name: string, table: SourceTable): string {
    return needsQuotes(name, table, this.adapters) ? quotedName(name) : name;
  }

  lookupFrom(table: SourceTable): string {
    const list = this.keyLists.get(table);
    return list === undefined ? this.from(table) : relationSql({ name: list });
  }

  lookupColumn(name: string, table: SourceTable): string {
    return this.keyLists.has(table) ? `key_${plainWord(name, "column")}` : this.column(name, table);
  }

  /** `columns` are all by which a row may be found, and `identity` those that never change. */
  keyListText(table: SourceTable, columns: readonly string[], identity: readonly string[]): string {
    const listed = (name: string) => this.lookupColumn(name, table);
    return renderTemplate("init/key-list", {
      identity: jinjaLiteral(identity.map(listed)),
      columns: columns.map((name) => `t.${this.column(name, table)} as ${listed(name)}`).join(",\n    "),
      from: this.from(table),
    });
  }
}
