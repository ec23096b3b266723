// The pieces of SQL that the templates of the anchor and dimensional outputs are given.
import { portableName, portableString, quotedTemplate, relationSql } from "../../../packages/dialect/sql.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import type { Source } from "../../../vault/entities.ts";
import { needsQuotes } from "../names.ts";
import type { Reading } from "./plain-table.ts";

/** The templates call a source's rows `src`. */
export function columnSql(column: string): string {
  return `src.${needsQuotes(column) ? quotedTemplate(column) : portableName(column)}`;
}

export function recordSourceSql({ recordSource }: Source): string {
  return "column" in recordSource ? columnSql(recordSource.column) : portableString(recordSource.text);
}

/** For each reading of a union: these columns, and the condition that those in `required` have a value. */
export function selectsOf(readings: readonly Reading[], names: readonly string[], required: readonly string[]) {
  // Postgres takes a bare null for text, so one that stands in for a column is read from a source that has it.
  const typedNull = (id: string) => {
    const typedBy = readings.find(({ columns }) => columns.has(id));
    return (
      typedBy &&
      `(select ${columnSql(typedBy.columns.get(id) ?? id)} from ${relationSql(typedBy.source.relation)} as src where 1 = 0)`
    );
  };
  const nulls = new Map(names.map((name) => [name, typedNull(columnId(name))]));
  return readings.map(({ source, columns }, i) => {
    const sqlOf = (name: string) => {
      const column = columns.get(columnId(name));
      return column === undefined ? undefined : columnSql(column);
    };
    return {
      source,
      first: i === 0,
      position: i + 1,
      from: relationSql(source.relation),
      columns: listOf(
        names.map((name) => `${sqlOf(name) ?? nulls.get(name)} as ${name}`),
        2,
      ),
      required: required.flatMap((name) => (sqlOf(name) ? `${sqlOf(name)} is not null` : [])).join(" and "),
    };
  });
}

/** One item a line, for a place in a template that is indented this many steps. */
export function listOf(items: readonly string[], depth: number): string {
  return items.join(`,\n${"    ".repeat(depth)}`);
}

export function sameIn(left: string, right: string, columns: readonly string[], operator = "="): string {
  return columns.map((name) => `${left}.${name} ${operator} ${right}.${name}`).join(" and ");
}
