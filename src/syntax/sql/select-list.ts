import { cached, groupBy } from "../../base/collections.ts";
import { columnId } from "./names.ts";
import { closingBracket, isColumnAt } from "./tokens.ts";

/** The part of a query that can decide one column's value. */
interface Slice {
  tokens: readonly string[];
  /** The names in it that may be columns of what it reads. */
  names: readonly string[];
  /** Whether a join, a window or an aggregate makes the value depend on which other rows there are. */
  mixesRows: boolean;
}

interface Query {
  items: Item[];
  /** The `where` clauses, but for one that joins a list of tables, which stays in `rest`. */
  filters: string[];
  rest: string[];
}

/** An entry of a select list. One without a name, such as `*` or Jinja, may give any column. */
interface Item {
  name?: string;
  tokens: string[];
}

const AFTER_FILTER = new Set(["group", "having", "window", "qualify", "order", "limit", "select", ")", ";"]);
const BY_POSITION = /(^| )(union|intersect|except (all |distinct |\( )?select|\) as \(|unpivot|pivot) /;

const AGGREGATE =
  /^(count|sum|min|max|avg|median|mode|any_value|listagg|group_concat|\w+_agg|(arg_?)(min|max)|(min|max)_by|bool_(and|or))$/;

/**
 * Leaves out the other columns, and `where` clauses that decide which rows arrive but not what is in them.
 * `column` is a `columnId`, or `*` for all.
 */
export function sliceFor(query: readonly string[], column: string): Slice {
  const parts = queryOf(query);
  const { items, byName, rest, selects, isPositional } = parts;
  if (column === "*" && selects > 0) {
    const { filters, mixesRows } = filtersFor(parts, items);
    const tokens = [...rest, ...items.flatMap(textOf), ...filters];
    return { tokens, names: [column, ...columnsIn(tokens)], mixesRows };
  }
  if (selects === 0 || isPositional)
    return {
      tokens: [column, ...query],
      names: [column, ...columnsIn(query)],
      mixesRows: filtersFor(parts, items).mixesRows,
    };
  const unnamed = byName.get(undefined) ?? [];
  const [own] = byName.get(column) ?? [];
  const isSimple = selects === 1 && unnamed.every(({ tokens }) => tokens.join("") === "*");
  // With one select the column's own name does not matter, so it may be renamed.
  const start = isSimple ? [...(own?.tokens ?? [column]), ...rest] : [column, ...rest, ...unnamed.flatMap(textOf)];
  const names = new Set([...(isSimple && own ? [] : [column]), ...columnsIn(start)]);
  const used: Item[] = [];
  for (const name of names) {
    for (const item of byName.get(name) ?? []) {
      if (isSimple && (item === own || item.tokens.join() === name)) continue;
      used.push(item);
      for (const other of columnsIn(item.tokens)) names.add(other);
    }
  }
  const { filters, mixesRows } = filtersFor(parts, [...(own ? [own] : []), ...unnamed, ...used]);
  return {
    tokens: [...start, ...used.flatMap(textOf), ...filters],
    names: [...names, ...columnsIn(filters)],
    mixesRows,
  };
}

/** All the `where` clauses of a query, as one text. */
export function filtersIn(query: readonly string[]): string {
  return split(query).filters.join(" ");
}

/** The filters that can change the values of these items: all if those come from several rows, else none. */
function filtersFor({ rest, filters }: Query, items: readonly Item[]): { filters: string[]; mixesRows: boolean } {
  const tokens = items.flatMap((item) => item.tokens);
  const isGrouped = rest.includes("group");
  const aggregates = tokens.some((token, i) => tokens[i + 1] === "(" && (isGrouped || AGGREGATE.test(token)));
  const looksUp = rest.includes("join") || rest.includes("where") || tokens.includes("select");
  const mixesRows = aggregates || looksUp || tokens.includes("over");
  return { filters: mixesRows ? filters : [], mixesRows };
}

function textOf({ name = "", tokens }: Item): string[] {
  return [",", ...tokens, name];
}

function columnsIn(tokens: readonly string[]): string[] {
  return tokens.filter((_, index) => isColumnAt(tokens, index)).map(columnId);
}

/** A file is sliced once for each of its columns. */
const queryOf = cached((query: readonly string[]) => {
  const parts = split(query);
  return {
    ...parts,
    byName: groupBy(parts.items, ({ name }) => name),
    selects: parts.rest.filter((token) => token === "select").length,
    /** Whether columns are matched by their place, so that any item may decide any of them. */
    isPositional: BY_POSITION.test(query.join(" ")),
  };
});

function split(query: readonly string[]): Query {
  const { items, filters, rest }: Query = { items: [], filters: [], rest: [] };
  for (let index = 0; index < query.length; ) {
    const token = query[index++] ?? "";
    const last = token === "where" ? endOfFilter(query, index) : index;
    if (last === index) rest.push(token);
    else for (const part of query.slice(index - 1, last)) filters.push(part);
    index = last;
    if (token !== "select") continue;
    if (query[index] === "distinct") rest.push(query[index++] ?? "");
    do {
      const end = endOf(query, index, (next) => next === "," || next === "from" || next === ")");
      if (end > index) items.push(itemOf(query.slice(index, end)));
      index = end;
    } while (query[index] === "," && ++index);
  }
  return { items, filters, rest };
}

/** After a list of tables the filter is what joins them, so it stays. */
function endOfFilter(query: readonly string[], start: number): number {
  const end = endOf(query, start, (token) => AFTER_FILTER.has(token));
  const from = query.lastIndexOf("from", start);
  return query.slice(from, start).includes(",") ? start : end;
}

function endOf(query: readonly string[], start: number, isEnd: (token: string) => boolean): number {
  let index = start;
  while (index < query.length && !(isEnd(query[index] ?? "") && query[index - 1] !== "distinct"))
    index = query[index] === "(" ? closingBracket(query, index) + 1 : index + 1;
  return index;
}

function itemOf(tokens: string[]): Item {
  const [last = "", before] = [tokens.at(-1), tokens.at(-2)];
  if (tokens.some((token) => token.startsWith("{%")) || !isColumnAt([last], 0)) return { tokens };
  if (before === "as") return { name: columnId(last), tokens: tokens.slice(0, -2) };
  const isColumn = tokens.length === 1 || (tokens.length === 3 && before === ".");
  return { name: isColumn ? columnId(last) : undefined, tokens };
}
