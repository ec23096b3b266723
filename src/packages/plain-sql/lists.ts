import { columnId } from "../../syntax/sql/names.ts";
import { portableName } from "../dialect/sql.ts";
import type { ColumnItem, Script } from "./script.ts";

/** Where the lines of a select list or a condition start, inside a CTE. */
export const INDENT = "        ";

/** What a column's name becomes in a loop over a Jinja list. */
const LOOPED = "{{ column }}";

/** One column of a select list, or with `list` one for each name in that Jinja list. */
export interface Line {
  sql: string;
  list?: string;
}

type Write = (name: string) => string;

export function lines(items: readonly ColumnItem[], write: Write = (name) => name): Line[] {
  return items.map((item) =>
    typeof item === "string" ? { sql: write(portableName(item)) } : { sql: write(LOOPED), list: item.list },
  );
}

/** One column a line. A Jinja list may be empty, so its commas go on the side where a fixed column stands. */
export function selectList(all: readonly Line[]): string {
  const lastFixed = all.findLastIndex(({ list }) => list === undefined);
  const texts = all.map(({ sql, list }, index) => {
    const comma = index < lastFixed ? "," : "";
    if (list === undefined) return sql + comma;
    const leadingComma = lastFixed < 0 && index === 0 ? '{{ "," if not loop.first }}' : ",";
    return `{%- for column in ${list} %}${comma ? "" : leadingComma}\n${INDENT}${sql}${comma}\n${INDENT}{%- endfor %}`;
  });
  return texts.join(`\n${INDENT}`);
}

/** Names, or terms made of them, with a separator between them. */
export function joined(items: readonly ColumnItem[], write?: Write, separator = ", "): string {
  const texts = lines(items, write).map(({ sql, list }) =>
    list ? `{% for column in ${list} %}${sql}{% if not loop.last %}${separator}{% endif %}{% endfor %}` : sql,
  );
  return texts.join(separator);
}

export function allPresent(items: readonly ColumnItem[]): string {
  return joined(items, (name) => `${name} is not null`, `\n${INDENT}and `);
}

export function allEqual(items: readonly ColumnItem[], left: string, right: string, depth = 0): string {
  return joined(items, (name) => `${left}.${name} = ${right}.${name}`, `\n${INDENT}${"    ".repeat(depth)}and `);
}

/** The names, each once. */
export function distinct(...groups: (readonly ColumnItem[])[]): ColumnItem[] {
  return groups.flat().filter(firstOccurrence());
}

/** A filter that lets each name pass once, and every Jinja list. */
function firstOccurrence(): (item: ColumnItem) => boolean {
  const seen = new Set<string>();
  return (item) => {
    if (typeof item !== "string") return true;
    const isNew = !seen.has(columnId(item));
    seen.add(columnId(item));
    return isNew;
  };
}

/** A Jinja list that repeats no other column of its table. */
export type NewNames = ColumnItem & { isNew: true };

/** A table's columns, by the argument that names them. A column that two of them name belongs to the first. */
export class ColumnGroups<Role extends string> {
  readonly #groups: [Role, ColumnItem[]][];

  constructor(groups: Record<Role, readonly (ColumnItem | NewNames)[]>, script: Script) {
    const isFirst = firstOccurrence();
    const unique = Object.entries<readonly ColumnItem[]>(groups).map(
      ([role, items]) => [role, items.filter(isFirst)] as const,
    );
    const all = unique.flatMap(([, items]) => items);
    const withoutRepeats = (item: ColumnItem): ColumnItem => {
      if (typeof item === "string" || "isNew" in item) return item;
      const index = all.indexOf(item);
      const earlier = jinjaList(all.slice(0, index), script);
      const later = script.expression(all.slice(index).filter((other) => typeof other === "string"));
      return { list: script.set(`${item.list}_new`, `dbtv_new_names(${item.list}, ${earlier}, ${later})`) };
    };
    this.#groups = unique.map(([role, items]) => [role as Role, items.map(withoutRepeats)]);
  }

  /** The select list. Each column is written as its role says, or else as `otherwise` does. */
  select(writers: Partial<Record<Role, Write>> = {}, otherwise?: Write): string {
    return selectList(this.#groups.flatMap(([role, items]) => lines(items, writers[role] ?? otherwise)));
  }
}

/** A Jinja expression for one flat list of these names. */
export function jinjaList(items: readonly ColumnItem[], script: Script): string {
  const fixed = items.filter((item) => typeof item === "string");
  const lists = items.flatMap((item) => (typeof item === "string" ? [] : item.list));
  return (fixed.length === 0 && lists.length > 0 ? lists : [script.expression(fixed), ...lists]).join(" + ");
}

/** The same for names that a macro writes into SQL. */
export function portableList(items: readonly ColumnItem[], script: Script): string {
  const portable = items.map((item) => (typeof item === "string" ? portableName(item) : item));
  return jinjaList(portable, script);
}

/** A subquery with the first row of a relation for each key. `relation` is a Jinja expression. */
export function firstRows(
  relation: string,
  { key, order, descending }: { key: readonly ColumnItem[]; order: readonly ColumnItem[]; descending?: boolean },
  script: Script,
): string {
  const [per, orderBy] = [key, order].map((items) => portableList(items, script));
  return `{{ dbtv_first_rows(${relation}, per=${per}, order_by=${orderBy}${descending ? ", descending=true" : ""}) }}`;
}

/**
 * AutomateDV reads a single name under `exclude_columns` as a list of its letters. plain_sql does the same, so that
 * both give the same columns.
 */
export function excluded(columns: string | readonly string[], script: Script, indent = ""): string {
  return `${script.expression(columns, indent)}${typeof columns === "string" ? " | list" : ""}`;
}
