import { isMapping, type Value } from "../../base/value.ts";
import { matchAt } from "../match-at.ts";
import { unicodeEscape } from "../unicode-escape.ts";
import { lexemeAt } from "./lexer.ts";
import { hasJinja, wholeExpression } from "./search.ts";

const LINE_WIDTH = 100;
const KEPT_OPENER = /\{(?=\{-?\s*\w+\s*\(|%-?\s*raw)/g;
const KEPT_NAME = /\{\{-?\s*\w+/y;

/**
 * A template that renders as this very text, except that `raw` blocks and `{{ calls() }}` of these functions are
 * left to Jinja.
 */
export function keepOnlyCalls(text: string, functions: readonly string[]): string {
  if (!/[{}]/.test(text)) return text;
  let template = "";
  let done = 0;
  for (let start = nextOpener(text, 0); start >= 0; start = nextOpener(text, Math.max(start + 1, done))) {
    const end = endOfKept(text, start, functions);
    if (end === undefined) continue;
    // A `{` at the end would merge with the `{{` of the call.
    template += escapeJinja(text.slice(done, start)).replace(/\{$/, printed) + text.slice(start, end);
    done = end;
  }
  const rest = escapeJinja(text.slice(done));
  // Jinja drops a template's last line break, so it is escaped, unless the text has a call.
  return done > 0 ? template + rest : rest.replace(/\{?\n$/, printed);
}

/** Only a tag that starts like a call or a raw block is worth lexing: the text may be anything, and long. */
function nextOpener(text: string, from: number): number {
  KEPT_OPENER.lastIndex = from;
  return KEPT_OPENER.exec(text)?.index ?? -1;
}

function endOfKept(text: string, start: number, functions: readonly string[]): number | undefined {
  const name = matchAt(KEPT_NAME, text, start)?.replace(/\W/g, "");
  if (name !== undefined && !functions.includes(name)) return undefined;
  const lexeme = lexemeAt(text, start);
  return lexeme.kind === "raw" || lexeme.kind === "{{" ? lexeme.end : undefined;
}

/** Text in which `keepOnlyCalls` finds nothing to keep, so that all of it stays text. */
export function withoutCalls(text: string): string {
  return text.replace(KEPT_OPENER, "{% raw %}{{% endraw %}");
}

/** A template that renders as this very text. Jinja would also turn a carriage return into a line feed. */
export function escapeJinja(text: string): string {
  return text.replace(/\{+[{%#\r]|\r/g, printed);
}

function printed(text: string): string {
  return `{{ '${JSON.stringify(text).slice(1, -1)}' }}`;
}

/** A Jinja string literal that yields exactly this text, whatever it holds. */
export function jinjaString(text: string): string {
  if (/^[\w !.-]*$/.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(/[\u007f-\u009f\u2028\u2029\ufeff]/g, unicodeEscape);
}

/**
 * Writes values as Jinja expressions, for one file. Text with Jinja inside cannot be a literal, so it is captured
 * by a `set` block, which the file must print before the expressions.
 */
export class JinjaWriter {
  readonly captures: { name: string; text: string }[] = [];

  /** `label` names any capture; `indent` is that of the line on which the expression starts. */
  expression(value: Value, label: string, indent = ""): string {
    return layOut(value, indent, (text) => this.#text(text, label));
  }

  #text(text: string, label: string): string {
    if (!hasJinja(text)) return jinjaString(text);
    const expression = wholeExpression(text);
    if (expression) return expression;
    const name = `${label.replace(/\W/g, "_")}_${this.captures.length + 1}`;
    // A `{` at the end would merge with the `{%` of `{% endset %}`.
    this.captures.push({ name, text: text.replace(/\{$/, '{{ "{" }}') });
    return name;
  }
}

/** A value as a Jinja literal in which all text stays text, Jinja included. */
export function jinjaLiteral(value: Value, indent = ""): string {
  return layOut(value, indent, jinjaString);
}

/** Short lists and one-entry mappings stay on a line; the rest get a line an item, so that diffs are small. */
function layOut(value: Value, indent: string, text: (text: string) => string): string {
  if (typeof value === "string") return text(value);
  if (value === null) return "none";
  if (typeof value !== "object") return String(value);
  const inner = `${indent}    `;
  const items = isMapping(value)
    ? Object.entries(value).map(([key, item]) => `${text(key)}: ${layOut(item, inner, text)}`)
    : value.map((item) => layOut(item, inner, text));
  const [open, close] = isMapping(value) ? "{}" : "[]";
  const line = items.join(", ");
  const fits = indent.length + line.length < LINE_WIDTH - 20 && !line.includes("\n");
  if (fits && (!isMapping(value) || items.length < 2 || indent.length > 4)) return `${open}${line}${close}`;
  return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}
