import { isMapping, type Value } from "../../base/value.ts";
import { unicodeEscape } from "../unicode-escape.ts";

const OPENER = /\{[{%#]/;
const CLOSERS: Record<string, string> = { "{{": "}}", "{%": "%}", "{#": "#}" };
const LINE_WIDTH = 100;

export function hasJinja(text: string): boolean {
  return text.includes("{") && OPENER.test(text);
}

/** At any depth, keys included. */
export function holdsJinja(value: Value | undefined): boolean {
  if (typeof value !== "object" || value === null) return typeof value === "string" && hasJinja(value);
  if (Array.isArray(value)) return value.some(holdsJinja);
  for (const key in value) if (hasJinja(key) || holdsJinja(value[key])) return true;
  return false;
}

/** The inside of a value that is one whole `{{ expression }}`. */
export function wholeExpression(text: string): string | undefined {
  if (!text.startsWith("{{")) return undefined;
  const end = endOfTag(text, 0);
  if (end < 0 || !/^\n*$/.test(text.slice(end))) return undefined;
  return (
    text
      .slice(2, end - 2)
      .replace(/^-|-$/g, "")
      .trim() || undefined
  );
}

/** The first `{{`, `{%` or `{#` that is never closed. */
export function unclosedTag(text: string): string | undefined {
  const tags = /\{%-?\s*raw\s*-?%\}.*?\{%-?\s*endraw\s*-?%\}|\{[{%#]/gs;
  for (let tag = tags.exec(text); tag; tag = tags.exec(text)) {
    if (tag[0].length > 2) continue;
    const end = endOfTag(text, tag.index);
    if (end < 0) return tag[0];
    tags.lastIndex = end;
  }
  return undefined;
}

/** The offset after the tag that opens at `start`, or -1. Strings and braces inside it do not close it. */
function endOfTag(text: string, start: number): number {
  const closer = CLOSERS[text.slice(start, start + 2)] ?? "";
  const tokens = closer === "#}" ? /#\}/g : /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|%\}|[{}]/gs;
  tokens.lastIndex = start + 2;
  let depth = 0;
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    if (depth === 0 && text.startsWith(closer, token.index)) return token.index + 2;
    if (token[0] === "{") depth++;
    if (token[0] === "}") depth--;
  }
  return -1;
}

/**
 * A template that renders as this very text, except that `raw` blocks and `{{ calls() }}` of these functions are
 * left to Jinja.
 */
export function keepOnlyCalls(text: string, functions: readonly string[]): string {
  if (!/[{}]/.test(text)) return text;
  const openers = /\{%-?\s*raw\s*-?%\}.*?\{%-?\s*endraw\s*-?%\}|\{\{-?\s*(\w+)\s*\(/gs;
  let [template, done] = ["", 0];
  for (let found = openers.exec(text); found; found = openers.exec(text)) {
    const [whole, name] = found;
    if (name !== undefined && !functions.includes(name)) continue;
    const end = name === undefined ? found.index + whole.length : endOfTag(text, found.index);
    if (end < 0) continue;
    // A last brace would join those of the call.
    template += escapeJinja(text.slice(done, found.index)).replace(/\{$/, printed) + text.slice(found.index, end);
    done = openers.lastIndex = end;
  }
  const rest = escapeJinja(text.slice(done));
  // Jinja drops a template's last line break. After a call nobody misses it.
  return done > 0 ? template + rest : rest.replace(/\{?\n$/, printed);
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
    // A last brace would join the one of `{% endset %}`.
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
