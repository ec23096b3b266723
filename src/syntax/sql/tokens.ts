import { wordSet } from "../../base/words.ts";
import { lex } from "../jinja/lexer.ts";
import { hasJinja, isTag, normalized } from "../jinja/search.ts";
import { lexCode, lexSql, type SqlToken } from "./lexer.ts";
import { isPlainName } from "./names.ts";

export type Tokens = readonly string[];

/** Words that no warehouse takes for a column. */
export const KEYWORDS = wordSet(
  `all and any as between case cast check column create cross distinct else for from full group having in inner intersect
  into is join left like natural not on or order right select some table then to union unique using when where with`,
);

const LITERALS = new Set(["null", "true", "false", "current_date", "current_timestamp"]);

/** A tag in a comment still runs, but these only print a name or nothing. */
const HARMLESS_IN_COMMENT = /^\{\{ (ref|source|config) \(/;

/** SQL without what cannot change its result: spacing, comments, and letter case outside quotes and Jinja. */
export function sqlTokens(sql: string): string[] {
  const tokens = lexSql(sql);
  const significant = tokens.flatMap(({ kind, text }) => {
    if (kind === "comment") return tagsIn(text).filter((tag) => !HARMLESS_IN_COMMENT.test(tag));
    if (kind === "space") return [];
    if (text === "!=") return "<>";
    return kind === "word" ? text.toLowerCase() : text;
  });
  return tokens.some(isAmbiguous) ? [JSON.stringify(sql.replaceAll("\r", "").trim()), ...significant] : significant;
}

function tagsIn(comment: string): string[] {
  const tags = hasJinja(comment) ? lex(comment).filter(isTag) : [];
  return tags.map((tag) => normalized(tag, comment));
}

/**
 * Warehouses disagree on `\'`, nested comments, `//` and `$tag$`. SQL that has one cannot be split with certainty, so
 * `sqlTokens` adds its exact text as a token.
 */
function isAmbiguous({ kind, text }: SqlToken, index: number, tokens: readonly SqlToken[]): boolean {
  if (kind === "string") return text.includes("\\'");
  if (kind === "comment") return text.startsWith("/*") && text.includes("/*", 2);
  return (text === "/" && tokens[index + 1]?.text === "/") || /^\$\w+\$/.test(text);
}

/** Whether a token may be a column: no function, qualifier, type or keyword. */
export function isColumnAt(tokens: readonly string[], index: number): boolean {
  const token = tokens[index] ?? "";
  const next = tokens[index + 1];
  const previous = tokens[index - 1]?.toLowerCase();
  if (next === "(" || next === "." || previous === "as" || previous === "::") return false;
  const word = token.toLowerCase();
  return /^["`]/.test(token) || (isPlainName(token) && !KEYWORDS.has(word) && !LITERALS.has(word));
}

/** The names in an SQL expression that may be columns, as typed. A word before a string is a type, as in `date '…'`. */
export function namesIn(sql: string): string[] {
  const tokens = lexCode(sql);
  const texts = tokens.map(({ text }) => text);
  return texts.filter((_, index) => isColumnAt(texts, index) && tokens[index + 1]?.kind !== "string");
}

/** Whether SQL's last line ends in a `--` comment, which would swallow whatever is put after it. */
export function endsInComment(sql: string): boolean {
  return sql.includes("--") && lexSql(sql).at(-1)?.text.startsWith("--") === true;
}

/** The index of the bracket that closes the one at `start`, or the number of tokens if none does. */
export function closingBracket(tokens: readonly unknown[], start: number): number {
  let depth = 0;
  for (let index = start; index < tokens.length; index++) {
    if (tokens[index] === "(") depth++;
    if (tokens[index] !== ")") continue;
    depth--;
    if (depth === 0) return index;
  }
  return tokens.length;
}

const OPENERS = new Set(["(", "[", "{", "case"]);
const CLOSERS = new Set([")", "]", "}", "end"]);

/** The positions of the tokens outside all brackets and `case` expressions. */
export function topLevel(tokens: Tokens): number[] {
  const positions: number[] = [];
  const open: string[] = [];
  for (const [index, token] of tokens.entries()) {
    // On some warehouses, `end` may name a column.
    const closes = CLOSERS.has(token) && (token !== "end" || open.at(-1) === "case");
    if (OPENERS.has(token)) open.push(token);
    else if (closes) open.pop();
    else if (open.length === 0) positions.push(index);
  }
  return positions;
}

/** Splits at a token where it stands outside all brackets. */
export function splitAt(tokens: Tokens, separator: string): Tokens[] {
  const ends = [...topLevel(tokens).filter((index) => tokens[index] === separator), tokens.length];
  return ends.map((end, i) => tokens.slice((ends[i - 1] ?? -1) + 1, end));
}

/** Whether one pair of brackets encloses all the tokens. */
export function isBracketed(tokens: Tokens): boolean {
  return tokens[0] === "(" && closingBracket(tokens, 0) === tokens.length - 1;
}

export function withoutBrackets(tokens: Tokens): Tokens {
  return isBracketed(tokens) ? tokens.slice(1, -1) : tokens;
}
