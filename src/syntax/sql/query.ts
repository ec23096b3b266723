// Parses the structure of a query. A query with a part that the parser does not understand is `unknown` as a whole.

import { hasJinja } from "../jinja/search.ts";
import { columnId } from "./names.ts";
import { closingBracket, isBracketed, isColumnAt, splitAt, type Tokens, topLevel } from "./tokens.ts";

export type Query =
  | Select
  | { kind: "with"; ctes: { name: string; query: Query }[]; body: Query }
  | { kind: "set-operation"; operators: string; branches: Query[] }
  /** A table's or a CTE's name, or the Jinja that gives one. */
  | { kind: "table"; name: string }
  | { kind: "unknown"; tokens: Tokens };

export interface Select {
  kind: "select";
  isDistinct: boolean;
  items: SelectItem[];
  from: FromItem[];
  /** The conditions that the `where` joins by `and`. */
  where: Tokens[];
  groupBy: Tokens;
  /** What else picks rows: `distinct on`, `having`, `qualify`, and `limit` with its `order by`. */
  picks: Tokens;
}

/** One without a name or a star, such as Jinja, may give any column. */
export interface SelectItem {
  tokens: Tokens;
  /** A `columnId`. */
  name?: string;
  /** For `*`, the empty text; for `t.*`, the `t`. */
  star?: string;
}

export interface FromItem {
  query: Query;
  alias?: string;
  /** Such as `left join`, or a comma. Empty for the first. */
  join: string;
  /** The `on` or `using` clause. */
  condition: Tokens;
}

const MAX_DEPTH = 40;
const MAX_CTES = 200;
const CLAUSES = ["select", "from", "where", "group", "having", "qualify", "order", "limit"];
const UNKNOWN_CLAUSES = new Set([
  "window",
  "connect",
  "into",
  "natural",
  "fetch",
  "offset",
  "top",
  "cluster",
  "for",
  ";",
]);
const SET_OPERATORS = new Set(["union", "intersect", "except", "minus"]);
const JOIN_WORDS = new Set(["inner", "left", "right", "full", "outer", "cross", "asof", "semi", "anti"]);
const FLOW = /^\{% (if|elif|else|endif|for|endfor) /;
const CHANGES_DATA = new Set(["insert", "update", "delete", "merge"]);

/** `tokens` come from `sqlTokens`, without the `set` statements that a model may start with. */
export function parseQuery(tokens: Tokens): Query {
  const hasStatement = tokens.some((token) => token.startsWith("{%") && !FLOW.test(token));
  const changesData = tokens.some((token, index) => CHANGES_DATA.has(token) && tokens[index - 1] === "(");
  return hasStatement || changesData ? unknown(tokens) : query(tokens, 0);
}

function unknown(tokens: Tokens): Query {
  return { kind: "unknown", tokens };
}

function query(tokens: Tokens, depth: number): Query {
  if (depth > MAX_DEPTH) return unknown(tokens);
  const [first = ""] = tokens;
  if (isBracketed(tokens)) return query(tokens.slice(1, -1), depth + 1);
  if (tokens.length === 1 && first.startsWith("{{")) return { kind: "table", name: first };
  if (first === "with") return withCtes(tokens, depth) ?? unknown(tokens);
  const operators = topLevel(tokens).filter((index) => isSetOperator(tokens, index));
  return (operators.length > 0 ? setOperation(tokens, operators, depth) : select(tokens, depth)) ?? unknown(tokens);
}

function withCtes(tokens: Tokens, depth: number): Query | undefined {
  const ctes: { name: string; query: Query }[] = [];
  let at = 0;
  do {
    const name = tokens[at + 1] ?? "";
    if (!isName(name) || tokens[at + 2] !== "as" || tokens[at + 3] !== "(" || ctes.length > MAX_CTES) return undefined;
    const end = closingBracket(tokens, at + 3);
    ctes.push({ name: columnId(name), query: query(tokens.slice(at + 4, end), depth + 1) });
    at = end + 1;
  } while (tokens[at] === ",");
  return { kind: "with", ctes, body: query(tokens.slice(at), depth + 1) };
}

function isName(token: string): boolean {
  return isColumnAt([token], 0) && !hasJinja(token);
}

/** The `except` of `select * except (a)` is not a set operator. */
function isSetOperator(tokens: Tokens, index: number): boolean {
  return SET_OPERATORS.has(tokens[index] ?? "") && tokens[index - 1] !== "*";
}

function setOperation(tokens: Tokens, positions: readonly number[], depth: number): Query | undefined {
  const operators: string[] = [];
  const branches: Query[] = [];
  let start = 0;
  for (const end of [...positions, tokens.length]) {
    branches.push(query(tokens.slice(start, end), depth + 1));
    start = end + (tokens[end + 1] === "all" || tokens[end + 1] === "distinct" ? 2 : 1);
    operators.push(...tokens.slice(end, start));
  }
  // A last `limit` belongs to all the branches, and Jinja may leave a branch out.
  const isPlain = branches.every((branch) => branch.kind === "select" && branch.picks.length === 0);
  if (!isPlain || tokens.some((token) => token.includes("{%"))) return undefined;
  return { kind: "set-operation", operators: operators.join(" "), branches };
}

function select(tokens: Tokens, depth: number): Select | undefined {
  const clauses = clausesOf(tokens);
  if (!clauses) return undefined;
  const clause = (keyword: string) => clauses.get(keyword) ?? [];
  const list = clause("select");
  const isDistinct = list[0] === "distinct";
  const distinctOn = isDistinct && list[1] === "on" ? list.slice(0, closingBracket(list, 2) + 1) : [];
  const firstItem = isDistinct ? Math.max(1, distinctOn.length) : 0;
  const items = splitAt(list.slice(firstItem), ",");
  // In `from t {% if … %} where …`, the tag belongs to the filter.
  const opener = clause("from").at(-1)?.startsWith("{% if ") ? clause("from").slice(-1) : [];
  const from = fromItems(clause("from").slice(0, clause("from").length - opener.length), depth);
  if (!from) return undefined;
  const labelled = (keyword: string) => (clauses.has(keyword) ? [keyword, ...clause(keyword)] : []);
  const isOrderUsed = distinctOn.length > 0 || clauses.has("limit") || clause("order").some(hasJinja);
  const picks = ["having", "qualify", ...(isOrderUsed ? ["order"] : []), "limit"].flatMap(labelled);
  return {
    kind: "select",
    isDistinct,
    items: items.filter((item) => item.length > 0).map(selectItem),
    from,
    where: conditions([...opener, ...clause("where")]),
    groupBy: clause("group").slice(1),
    picks: [...distinctOn, ...picks],
  };
}

/** The clauses by keyword. Undefined if one is unknown, repeated or out of order. */
function clausesOf(tokens: Tokens): Map<string, Tokens> | undefined {
  const outside = topLevel(tokens).filter((index) => tokens[index - 1] !== "." && tokens[index - 1] !== "as");
  if (tokens[0] !== "select" || outside.some((index) => UNKNOWN_CLAUSES.has(tokens[index] ?? ""))) return undefined;
  const starts = outside.filter((index) => {
    const pair = `${tokens[index - 1]} ${tokens[index]}`;
    return CLAUSES.includes(tokens[index] ?? "") && pair !== "distinct from" && pair !== "within group";
  });
  const ranks = starts.map((index) => CLAUSES.indexOf(tokens[index] ?? ""));
  if (ranks.some((rank, i) => rank <= (ranks[i - 1] ?? -1))) return undefined;
  return new Map(starts.map((start, i) => [tokens[start] ?? "", tokens.slice(start + 1, starts[i + 1])]));
}

function selectItem(tokens: Tokens): SelectItem {
  const last = tokens.at(-1) ?? "";
  const isQualified = tokens.length === 3 && tokens[1] === ".";
  if (last === "*" && (tokens.length === 1 || isQualified)) {
    return { tokens, star: isQualified ? columnId(tokens[0] ?? "") : "" };
  }
  if (tokens.some((token) => token.includes("{%")) || !isName(last)) return { tokens };
  if (tokens.at(-2) === "as") return { tokens: tokens.slice(0, -2), name: columnId(last) };
  return tokens.length === 1 || isQualified ? { tokens, name: columnId(last) } : { tokens };
}

function conditions(tokens: Tokens): Tokens[] {
  if (tokens.length === 0) return [];
  if (isBracketed(tokens) && tokens[1] !== "select" && tokens[1] !== "with") return conditions(tokens.slice(1, -1));
  const outside = topLevel(tokens).map((index) => tokens[index] ?? "");
  // A macro may hold an `or` too.
  const mayRegroup = (token: string) => /^\{[{%]/.test(token) && !/^\{\{ (env_)?var \(/.test(token);
  const isChain = !outside.some((token) => token === "or" || token === "between" || mayRegroup(token));
  const parts = isChain ? splitAt(tokens, "and") : [];
  return parts.length > 1 ? parts.flatMap(conditions) : [withoutNotNull(tokens)];
}

function withoutNotNull(tokens: Tokens): Tokens {
  const [not, column = "", ...rest] = tokens;
  return not === "not" && rest.join(" ") === "is null" ? [column, "is", "not", "null"] : tokens;
}

function fromItems(tokens: Tokens, depth: number): FromItem[] | undefined {
  if (tokens.length === 0) return [];
  if (topLevel(tokens).some((index) => tokens[index]?.includes("{%"))) return undefined;
  const items: (FromItem | undefined)[] = [];
  let start = 0;
  let join = "";
  for (const separator of topLevel(tokens).filter((index) => tokens[index] === "," || tokens[index] === "join")) {
    let end = separator;
    while (JOIN_WORDS.has(tokens[end - 1] ?? "")) end--;
    items.push(fromItem(tokens.slice(start, end), join, depth));
    join = joinName(tokens.slice(end, separator + 1));
    start = separator + 1;
  }
  items.push(fromItem(tokens.slice(start), join, depth));
  return items.every((item) => item !== undefined) ? items : undefined;
}

function joinName(words: Tokens): string {
  return words.filter((word) => word !== "inner" && word !== "outer").join(" ");
}

function fromItem(tokens: Tokens, join: string, depth: number): FromItem | undefined {
  const on = topLevel(tokens).find((index) => tokens[index] === "on" || tokens[index] === "using") ?? tokens.length;
  const condition = tokens.slice(on);
  const end = tokens[0] === "(" ? closingBracket(tokens, 0) + 1 : endOfTableName(tokens);
  const [alias, ...others] = tokens.slice(tokens[end] === "as" ? end + 1 : end, on);
  if (others.length > 0 || (alias !== undefined && !isName(alias)) || (join === "" && condition.length > 0)) {
    // Such as a lateral function, which reads the columns before it.
    return join === "" ? undefined : { query: unknown(tokens), join, condition: tokens };
  }
  const named = alias ?? (isName(tokens[end - 1] ?? "") ? tokens[end - 1] : undefined);
  const source = tokens.slice(0, end);
  const inner: Query = source[0] === "(" ? query(source, depth + 1) : { kind: "table", name: source.join("") };
  return { query: inner, alias: named && columnId(named), join, condition };
}

function endOfTableName(tokens: Tokens): number {
  let end = 1;
  while (tokens[end] === ".") end += 2;
  return end;
}
