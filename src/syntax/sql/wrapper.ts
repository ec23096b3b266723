import { parseQuery, type Query } from "./query.ts";
import { sqlTokens } from "./tokens.ts";

/** As `sqlTokens` spells it. */
export const CALL_TAG = "{{ call }}";

/** Whether a wrapper gives the call's columns as they are, as `select * from ({{ call }}) s where …` does. It may drop rows. */
export function passesAllColumns(wrapper: string): boolean {
  return passes(parseQuery(sqlTokens(wrapper)), new Set([CALL_TAG]));
}

/** `tables` are the names that stand for the call's columns. */
function passes(query: Query, tables: ReadonlySet<string>): boolean {
  if (query.kind === "table") return tables.has(query.name);
  if (query.kind === "with") {
    const known = new Set(tables);
    for (const cte of query.ctes) {
      if (passes(cte.query, known)) known.add(cte.name);
      else known.delete(cte.name);
    }
    return passes(query.body, known);
  }
  if (query.kind !== "select" || query.items.length !== 1 || query.from.length !== 1) return false;
  return query.items[0]?.star !== undefined && query.from.every((item) => passes(item.query, tables));
}
