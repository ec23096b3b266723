import type { SourceTable } from "../../load/sources/table.ts";
import { renderTemplate } from "../../output/template.ts";
import { quotedName, relationSql } from "../../packages/dialect/sql.ts";
import { jinjaLiteral } from "../../syntax/jinja/write.ts";
import type { Relation } from "../../vault/table.ts";
import { needsQuotes, plainWord } from "./spelling.ts";

/** How SQL finds the source tables. */
export class Warehouse {
  /** A delta lacks most rows, so a key is looked up in a model that collects the table's keys. These are their names. */
  readonly keyLists = new Map<SourceTable, string>();

  constructor(
    readonly adapters: readonly string[],
    private readonly relations: ReadonlyMap<SourceTable, Relation>,
  ) {}

  /** Where the project's warehouse is not known, a table is taken to lie in a database like its source. */
  isPostgres({ vendor }: SourceTable): boolean {
    return this.adapters.length > 0 ? this.adapters.includes("postgres") : vendor === "postgres";
  }

  isOnlyPostgres(table: SourceTable): boolean {
    return this.adapters.length <= 1 && this.isPostgres(table);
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
