import { type Lexeme, lex } from "../jinja/lexer.ts";
import { Masked } from "../jinja/mask.ts";
import { hasJinja, isTag, normalized } from "../jinja/search.ts";

export interface SqlToken {
  /** `name` is an identifier in quotes. `jinja` is a tag or `set` block, with any word that it is joined to. */
  kind: "space" | "comment" | "string" | "name" | "word" | "symbol" | "jinja";
  /** As typed, except that Jinja in it is normalized. */
  text: string;
}

const PATTERNS: readonly [SqlToken["kind"], RegExp][] = [
  ["space", /\s+/],
  ["comment", /--[^\n]*|\/\*.*?(?:\*\/|$)/],
  ["string", /'[^']*(?:''[^']*)*'?|\$\$.*?(?:\$\$|$)/],
  ["name", /"[^"]*(?:""[^"]*)*"?|`[^`]*`?/],
  // The last two characters mark the placeholders of `Masked`.
  ["word", /[\p{L}\p{N}_$\ue000\ue001]+/u],
  // What follows a single colon is a path into JSON, in which letter case counts.
  ["symbol", /::|:[\w.]+|\|\||[<>!]=|<>|\S/],
];
const TOKEN = new RegExp(PATTERNS.map(([, { source }]) => `(${source})`).join("|"), "gsu");

/** Splits SQL in which braces are only text. */
export function lexPlainSql(sql: string): SqlToken[] {
  return [...sql.matchAll(TOKEN)].map((match) => {
    const [kind = "symbol"] = PATTERNS[match.indexOf(match[0], 1) - 1] ?? [];
    return { kind, text: match[0] };
  });
}

/** A piece of Jinja in the SQL. One that prints nothing, such as a statement, is not a part of the word after it. */
interface Hidden {
  text: string;
  prints: boolean;
}

/**
 * Splits a model's SQL. Jinja is read first, as dbt does: a quote inside a tag opens no SQL string, and a tag inside an
 * SQL string is still a tag.
 */
export function lexSql(sql: string): SqlToken[] {
  if (!hasJinja(sql)) return lexPlainSql(sql);
  const masked = new Masked(piecesOf(sql.replace(/\r\n?/g, "\n")));
  return lexPlainSql(masked.text).flatMap(({ kind, text }) => {
    const pieces = masked.reveal(text);
    return kind === "word" ? splitWord(pieces) : { kind, text: joined(pieces) };
  });
}

/** `lexSql` without white space and comments. */
export function lexCode(sql: string): SqlToken[] {
  return lexSql(sql).filter(({ kind }) => kind !== "space" && kind !== "comment");
}

function splitWord(pieces: readonly (string | Hidden)[]): SqlToken[] {
  const start = pieces.findIndex((piece) => typeof piece === "string" || piece.prints);
  const silent = start < 0 ? pieces : pieces.slice(0, start);
  const word = pieces.slice(silent.length);
  const tokens = silent.map((piece): SqlToken => ({ kind: "jinja", text: joined([piece]) }));
  const kind = word.every((piece) => typeof piece === "string") ? "word" : "jinja";
  return word.length > 0 ? [...tokens, { kind, text: joined(word) }] : tokens;
}

function joined(pieces: readonly (string | Hidden)[]): string {
  return pieces.map((piece) => (typeof piece === "string" ? piece : piece.text)).join("");
}

/** The text of a `set` block is a value, not SQL, so the block is one piece. */
function piecesOf(source: string): (string | Hidden)[] {
  const pieces: (string | Hidden)[] = [];
  let block: Hidden = { text: "", prints: false };
  let depth = 0;
  for (const lexeme of lex(source)) {
    const text = normalized(lexeme, source);
    if (depth > 0) block.text += text;
    else if (opensSetBlock(lexeme)) {
      block = { text, prints: false };
      pieces.push(block);
    } else if (lexeme.kind === "text" || lexeme.kind === "raw") pieces.push(lexeme.text);
    else if (text) pieces.push({ text, prints: prints(lexeme) });
    if (opensSetBlock(lexeme)) depth++;
    if (firstWord(lexeme) === "endset") depth = Math.max(0, depth - 1);
  }
  return pieces;
}

function firstWord(lexeme: Lexeme): string | undefined {
  return isTag(lexeme) ? lexeme.tokens[0]?.text : undefined;
}

function prints(lexeme: Lexeme): boolean {
  return lexeme.kind !== "{%" && !["config", "log", "print"].includes(firstWord(lexeme) ?? "");
}

function opensSetBlock(lexeme: Lexeme): boolean {
  if (lexeme.kind !== "{%" || firstWord(lexeme) !== "set") return false;
  return lexeme.tokens.find(({ kind, text }) => kind === "symbol" && (text === "=" || text === "|"))?.text !== "=";
}
