import { hasJinja } from "../jinja/search.ts";
import { parseQuery, type Query } from "./query.ts";
import { sqlTokens, type Tokens } from "./tokens.ts";

/** As `sqlTokens` spells it. */
export const CALL_TAG = "{{ call }}";

const LOGS = /^\{(\{|% do) (log|print) \(/;

/** The names that stand for the call's columns, each with the columns that have been added to those. */
type Tables = ReadonlyMap<string, readonly string[]>;

const ONLY_CALL: Tables = new Map([[CALL_TAG, []]]);

/** Whether a wrapper gives the call's columns as they are, as `select * from ({{ call }}) s where …` does. It may drop rows. */
export function passesAllColumns(wrapper: string): boolean {
  return addedBy(parseQuery(withoutLogs(wrapper)), ONLY_CALL)?.length === 0;
}

/**
 * The `columnId`s that a wrapper such as `select *, now() as LOADED_AT from …` puts beside the call's columns.
 * Undefined where it may drop or change one of the call's, or adds one whose name is not certain.
 */
export function addedColumns(wrapper: string): readonly string[] | undefined {
  const tokens = withoutLogs(wrapper);
  // A `where` right after the call continues the macro's last select.
  const isContinued = tokens[0] === CALL_TAG && tokens[1] === "where";
  return addedBy(parseQuery(isContinued ? ["select", "*", "from", ...tokens] : tokens), ONLY_CALL);
}

function withoutLogs(wrapper: string): Tokens {
  return sqlTokens(wrapper).filter((token) => !LOGS.test(token));
}

function addedBy(query: Query, tables: Tables): readonly string[] | undefined {
  if (query.kind === "table") return tables.get(query.name);
  if (query.kind === "with") {
    const known = new Map(tables);
    for (const cte of query.ctes) {
      const added = addedBy(cte.query, known);
      if (added) known.set(cte.name, added);
      else known.delete(cte.name);
    }
    return addedBy(query.body, known);
  }
  if (query.kind !== "select") return undefined;
  const [from, joined] = query.from;
  const stars = query.items.filter(({ star }) => star !== undefined);
  const names = query.items.flatMap(({ name }) => name ?? []);
  if (!from || joined || stars.length !== 1 || names.length !== query.items.length - 1) return undefined;
  return addedBy(from.query, tables)?.concat(names);
}

/** The part of a wrapper that decides values: its select list, where the rest only filters the call's rows. */
export function valueTokens(wrapper: string): Tokens {
  const tokens = sqlTokens(wrapper);
  const query = parseQuery(tokens);
  if (query.kind !== "select" || query.groupBy.length > 0 || query.from.length !== 1) return tokens;
  const items = query.items.flatMap((item) => [...item.tokens, "as", item.name ?? "", ","]);
  const mixesRows = items.some((token) => token === "over" || hasJinja(token));
  return mixesRows || !query.from.every((item) => addedBy(item.query, ONLY_CALL)?.length === 0) ? tokens : items;
}
