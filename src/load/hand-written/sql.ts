import { hidesJinja, Masked } from "../../syntax/jinja/mask.ts";
import type { SqlToken } from "../../syntax/sql/lexer.ts";
import { lexPlainSql } from "../../syntax/sql/lexer.ts";
import { CALL, type Meaning } from "./read-model.ts";
import { Refusal } from "./refusal.ts";
import { Kept, type Piece, template } from "./term.ts";

/** The SQL around a call as the warehouse sees it: without comments, and with one space for any white space. */
export function plainSql(meaning: Meaning): Piece[] {
  const masked = maskedSql(meaning);
  const text = lexPlainSql(masked.text).map((token) => {
    // The dots keep a quoted text's spaces from being joined below.
    if (!isBlank(token)) return token.text.replaceAll(" ", "\u00b7 ");
    return hidesJinja(token.text) ? `${token.text}\n` : " ";
  });
  return masked.reveal(text.join("").replace(/ +/g, " ").trim());
}

export function refuseCommentedCall(meaning: Meaning): void {
  if (!meaning.sql.some((piece) => typeof piece === "string" && piece.includes("/*"))) return;
  const masked = maskedSql(meaning);
  if (lexPlainSql(masked.text).some((token) => isBlank(token) && masked.reveal(token.text).includes(CALL)))
    throw new Refusal("its macro call is inside a comment", meaning.offset);
}

/** The macros' SQL starts with a comment line, so a `--` before the call does not comment out any code. */
function maskedSql({ sql }: Meaning): Masked<Exclude<Piece, string>> {
  return new Masked(sql.flatMap((piece) => (piece === CALL ? ["\n", piece, "\n"] : piece)));
}

/** An optimizer hint has the form of a comment, but is none. */
function isBlank({ kind, text }: SqlToken): boolean {
  return kind === "space" || (kind === "comment" && !text.startsWith("/*+"));
}

/** The comments before the SQL, or all of them where there is none, and the rest as a `wrapper`. */
export function surroundings({ sql }: Meaning): { comments: string[]; wrapper?: string } {
  const at = sql.indexOf(CALL);
  const [before, after] = [leadingComments(sql.slice(0, at)), leadingComments(sql.slice(at + 1))];
  if (before.rest.length + after.rest.length === 0) return { comments: [...before.comments, ...after.comments] };
  const tail = after.rest.length > 0 ? sql.slice(at + 1) : [];
  const comments = after.rest.length > 0 ? before.comments : [...before.comments, ...after.comments];
  const wrapper = template([...before.rest, CALL, ...tail].flatMap(onItsOwnLine)).trim();
  return { comments, wrapper: wrapper.includes("\n") ? `${wrapper}\n` : wrapper };
}

/** A comment with Jinja in it, such as `-- depends_on: {{ ref('a') }}`, is no mere comment. */
function leadingComments(pieces: readonly Piece[]): { comments: string[]; rest: Piece[] } {
  const masked = new Masked(pieces);
  const comments: string[] = [];
  let at = 0;
  for (const token of lexPlainSql(masked.text)) {
    if (!isBlank(token) || hidesJinja(token.text)) break;
    const text = token.text.replace(/^--+|^\/\*+|\*\/$/g, "");
    if (text.trim()) comments.push(text);
    at += token.text.length;
  }
  return { comments, rest: masked.reveal(masked.text.slice(at)) };
}

/** Gives back the line breaks that a statement's `-` takes away again. */
function onItsOwnLine(piece: Piece, index: number, pieces: readonly Piece[]): Piece[] {
  const next = pieces[index + 1];
  const trims =
    (piece instanceof Kept && piece.source.endsWith("-%}")) || (next instanceof Kept && next.source.startsWith("{%-"));
  return trims ? [piece, "\n"] : [piece];
}
