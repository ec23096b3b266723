// This folder implements Jinja 3's grammar itself. The JavaScript ports of Jinja read another dialect (no `do` tag,
// other string escapes), and do not say where an expression ends, which is needed to pass it to dbt as typed.

import { matchAt } from "../match-at.ts";

export interface Span {
  start: number;
  end: number;
}

export interface Token extends Span {
  /** `invalid` is a character that Jinja does not know, or a string with an escape that is not decoded here. */
  kind: "name" | "string" | "number" | "symbol" | "invalid" | "end";
  /** As typed; for a string, its content. */
  text: string;
}

export interface Prose extends Span {
  /** `raw` is the text of a `{% raw %}` block. */
  kind: "text" | "raw" | "comment";
  /** Without the white space that a neighbour's `-` takes away. */
  text: string;
}

export interface Tag extends Span {
  kind: "{{" | "{%";
  /** The last is of kind `end`. */
  tokens: Token[];
}

/** A tag, comment or raw block that is never closed. It spans the rest of the template. */
interface Unclosed extends Span {
  kind: "unclosed";
  opener: "{{" | "{%" | "{#" | "raw block";
}

export type Lexeme = Prose | Tag | Unclosed;

const RAW = /\{%[-+]?\s*raw\s*(?:-%\}\s*|%\})/y;
const END_RAW = /\{%([-+]?)\s*endraw\s*([-+]?)%\}/g;
const CLOSERS = { "{{": /-?\}\}/y, "{%": /[-+]?%\}/y };
const SPACE = /\s*/y;
const TOKENS: readonly [Token["kind"], RegExp][] = [
  ["name", /[\p{ID_Start}_]\p{ID_Continue}*/uy],
  ["string", /"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'/sy],
  ["number", /(?<=\.)\d+|0[box][\da-f_]+|\d[\d_]*(?:\.\d[\d_]*)?(?:e[-+]?\d+)?/iy],
  ["symbol", /\*\*|\/\/|[=!<>]=|[-+*/%~[\](){}<>=.:|,]/y],
];
const ESCAPE = /\\(?:([0-7]{1,3})|(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|(.))/gs;
const ESCAPED: Record<string, string> = { n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", f: "\f", v: "\v", "\n": "" };

/** Splits a template into text and tags. It accepts any input, so that a broken file can still be searched. */
export function lex(source: string): Lexeme[] {
  const found: Lexeme[] = [];
  const openers = /\{[{%#]/g;
  for (let at = 0; at < source.length; ) {
    openers.lastIndex = at;
    const start = openers.exec(source)?.index ?? source.length;
    const text = source[start + 2] === "-" ? source.slice(at, start).trimEnd() : source.slice(at, start);
    if (text) found.push({ kind: "text", text, start: at, end: start });
    if (start === source.length) break;
    const next = lexemeAt(source, start);
    found.push(next);
    at = source[next.end - 3] === "-" ? afterSpace(source, next.end) : next.end;
  }
  return found;
}

/** What the `{{`, `{%` or `{#` at this offset opens. */
export function lexemeAt(source: string, start: number): Lexeme {
  return source[start + 1] === "#" ? comment(source, start) : (raw(source, start) ?? tag(source, start));
}

function comment(source: string, start: number): Prose | Unclosed {
  const close = source.indexOf("#}", start + 2);
  if (close < 0) return unclosed("{#", source, start);
  return { kind: "comment", text: source.slice(start + 2, close).replace(/^[-+]|[-+]$/g, ""), start, end: close + 2 };
}

function raw(source: string, start: number): Prose | Unclosed | undefined {
  const opener = matchAt(RAW, source, start);
  if (!opener) return undefined;
  END_RAW.lastIndex = start + opener.length;
  const closer = END_RAW.exec(source);
  if (!closer) return unclosed("raw block", source, start);
  const text = source.slice(start + opener.length, closer.index);
  return { kind: "raw", text: closer[1] === "-" ? text.trimEnd() : text, start, end: END_RAW.lastIndex };
}

function tag(source: string, start: number): Tag | Unclosed {
  const kind = source[start + 1] === "{" ? "{{" : "{%";
  const tokens: Token[] = [];
  let at = start + (/[-+]/.test(source[start + 2] ?? "") ? 3 : 2);
  for (let braces = 0; ; ) {
    at = afterSpace(source, at);
    if (at >= source.length) return unclosed(kind, source, start);
    const closer = braces <= 0 && matchAt(CLOSERS[kind], source, at);
    const next: Token = closer ? { kind: "end", text: closer, start: at, end: at + closer.length } : token(source, at);
    tokens.push(next);
    if (closer) return { kind, tokens, start, end: next.end };
    if (next.kind === "symbol") braces += Number(next.text === "{") - Number(next.text === "}");
    at = next.end;
  }
}

function unclosed(opener: Unclosed["opener"], source: string, start: number): Unclosed {
  return { kind: "unclosed", opener, start, end: source.length };
}

function token(source: string, start: number): Token {
  for (const [kind, pattern] of TOKENS) {
    const typed = matchAt(pattern, source, start);
    if (!typed) continue;
    const text = kind === "string" ? unquoted(typed) : typed;
    return { kind: text === undefined ? "invalid" : kind, text: text ?? typed, start, end: start + typed.length };
  }
  return { kind: "invalid", text: source[start] ?? "", start, end: start + 1 };
}

/** Decodes Python's escapes; an unknown one keeps its backslash. Undefined for one that needs Unicode's tables. */
function unquoted(quoted: string): string | undefined {
  let isDecoded = true;
  const text = quoted.slice(1, -1).replace(ESCAPE, (typed, octal?: string, hex?: string, letter = "") => {
    if (octal) return String.fromCodePoint(Number.parseInt(octal, 8));
    if (hex) return String.fromCodePoint(Number.parseInt(hex.slice(1), 16));
    if (/[xuUN\u0080-\uffff]/.test(letter)) isDecoded = false;
    return ESCAPED[letter] ?? (`\\"'`.includes(letter) ? letter : typed);
  });
  return isDecoded ? text : undefined;
}

function afterSpace(source: string, offset: number): number {
  return offset + (matchAt(SPACE, source, offset)?.length ?? 0);
}
