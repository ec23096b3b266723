import { isReserved } from "../../dbt/reserved-words.ts";
import { isPlainName } from "../../syntax/sql/quote.ts";

const JINJA = String.raw`\{\{.*?(?:\}\}|$)|\{%.*?(?:%\}|$)`;
const COMMENT = /^(--|\/\*|\{#)/;
const TOKEN = new RegExp(
  [
    String.raw`--[^\n]*|/\*.*?(?:\*/|$)|\{#.*?(?:#\}|$)`,
    JINJA,
    String.raw`'(?:${JINJA}|[^']|'')*'?|"(?:[^"]|"")*"?|\x60[^\x60]*\x60?|\$\$.*?(?:\$\$|$)`,
    // What follows a single colon is a path into JSON, in which letter case counts.
    String.raw`::|:[\w.]+|[\p{L}\p{N}_$]+|\|\||\S`,
  ].join("|"),
  "gsu",
);

/** SQL without what cannot change its result: spacing, comments, and letter case outside quotes and Jinja. */
export function sqlTokens(sql: string): string[] {
  const tokens = (sql.match(TOKEN) ?? []).filter((token) => !COMMENT.test(token));
  // Warehouses disagree on whether a backslash keeps a string open, so it is unknown what lies outside strings.
  const verbatim = tokens.some((token) => token.includes("\\'")) ? [`\\${sql.replaceAll("\r", "").trim()}`] : [];
  const tidy = tokens.map((token) => (/^[\p{L}\p{N}_]/u.test(token) ? token.toLowerCase() : tidyJinja(token)));
  return [...verbatim, ...tidy];
}

/** A text in which Jinja tags have one spacing and one kind of quote. */
export function tidyJinja(text: string): string {
  if (!text.includes("{")) return text;
  return text.replaceAll("\r\n", "\n").replace(new RegExp(JINJA, "gs"), (tag) => {
    const parts = tag.match(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\w+|\{[{%]-?|-?[}%]\}|\S/gs) ?? [];
    return parts.map((part) => part.replace(/^"([^'"\\]*)"$/, "'$1'")).join(" ");
  });
}

/** Whether a token may be a column: no function, qualifier, type or keyword. */
export function isColumnAt(tokens: readonly string[], index: number): boolean {
  const [previous, token = "", next] = [tokens[index - 1], tokens[index], tokens[index + 1]];
  if (next === "(" || next === "." || previous === "as" || previous === "::") return false;
  return /^["`]/.test(token) || (isPlainName(token) && !isReserved(token, ["snowflake"]) && !LITERALS.has(token));
}

const LITERALS = new Set(["null", "true", "false", "current_date", "current_timestamp"]);

/** The index of the bracket that closes the one at `start`, or the number of tokens if none does. */
export function closingBracket(tokens: readonly unknown[], start: number): number {
  for (let [index, depth] = [start, 0]; index < tokens.length; index++) {
    if (tokens[index] === "(") depth++;
    if (tokens[index] === ")" && --depth === 0) return index;
  }
  return tokens.length;
}
