import { hasJinja } from "../../../syntax/jinja/search.ts";
import {
  closingBracket,
  splitAt,
  sqlTokens,
  type Tokens,
  topLevel,
  withoutBrackets,
} from "../../../syntax/sql/tokens.ts";

/** Whether the SQL of an end date has a branch that gives null where it should give the open end. */
export function givesNull(sql: string, open: string): boolean {
  return !hasJinja(sql) && hasNullBranch(sqlTokens(sql), open);
}

function hasNullBranch(given: Tokens, open: string): boolean {
  const tokens = withoutBrackets(splitAt(given, "::")[0] ?? []);
  const [first = ""] = tokens;
  if (tokens.length === 1) return first === "null";
  const hasNull = (branch: Tokens) => hasNullBranch(branch, open);
  if (first === "case" && topLevel(tokens).length === 0) {
    const [whens = [], otherwise] = splitAt(tokens.slice(1, -1), "else");
    const results = splitAt(whens, "when")
      .slice(1)
      .map((branch) => splitAt(branch, "then")[1] ?? []);
    if (results.some(hasNull)) return true;
    // Branches with several results may cover all rows, and then leave none to the else.
    const leavesRows = new Set(results.map((result) => result.join())).size === 1;
    return (otherwise === undefined || hasNull(otherwise)) && leavesRows;
  }
  if (tokens[1] !== "(" || closingBracket(tokens, 1) !== tokens.length - 1) return false;
  const [value = [], ...others] = splitAt(tokens.slice(2, -1), ",");
  if (first === "nullif") return others.join().includes(open);
  if (/^(if|iff|iif)$/.test(first)) return others.some(hasNull);
  return first === "cast" && hasNull(splitAt(value, "as")[0] ?? []);
}
