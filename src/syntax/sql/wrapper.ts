import { hasJinja } from "../jinja/search.ts";
import { parseQuery, type Query } from "./query.ts";
import { sqlTokens, type Tokens } from "./tokens.ts";

/** As `sqlTokens` spells it. */
export const CALL_TAG = "{{ call }}";

const LOGS = /^\{(\{|% do) (log|print) \(/;

/** Whether a wrapper gives the call's columns as they are, as `select * from ({{ call }}) s where …` does. It may drop rows. */
export function passesAllColumns(wrapper: string): boolean {
  const tokens = sqlTokens(wrapper).filter((token) => !LOGS.test(token));
  return passes(parseQuery(tokens), new Set([CALL_TAG]));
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

/** The part of a wrapper that decides values: its select list, where the rest only filters the call's rows. */
export function valueTokens(wrapper: string): Tokens {
  const tokens = sqlTokens(wrapper);
  const query = parseQuery(tokens);
  if (query.kind !== "select" || query.groupBy.length > 0 || query.from.length !== 1) return tokens;
  const items = query.items.flatMap((item) => [...item.tokens, "as", item.name ?? "", ","]);
  const mixesRows = items.some((token) => token === "over" || hasJinja(token));
  return mixesRows || !query.from.every((item) => passes(item.query, new Set([CALL_TAG]))) ? tokens : items;
}
