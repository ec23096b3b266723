// Questions about a template that need no full tree. They skip a tag that is broken, which is dbt's to report.

import type { Value } from "../../base/value.ts";
import { JinjaError, orJinjaError } from "./error.ts";
import { calleeOf, type Expression, literalText, referredModel, within } from "./expression.ts";
import { type Lexeme, lex, lexemeAt, type Span, type Tag, type Token } from "./lexer.ts";
import { expressionsOf, parseTag } from "./template.ts";

const OPENER = /\{[{%#]/;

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
  const { kind, end } = lexemeAt(text, 0);
  if (kind !== "{{" || !/^\n*$/.test(text.slice(end))) return undefined;
  const inside = text.slice(2, end - 2).replace(/^-|-$/g, "");
  return inside.trim() || undefined;
}

/** The first `{{`, `{%` or `{#` that is never closed. */
export function unclosedTag(text: string): string | undefined {
  const last = lex(text).at(-1);
  return last?.kind === "unclosed" ? text.slice(last.start, last.start + 2) : undefined;
}

export function isTag(lexeme: Lexeme): lexeme is Tag {
  return "tokens" in lexeme;
}

function expressionsIn(tag: Tag): Expression[] {
  const node = orJinjaError(() => parseTag(tag));
  return node instanceof JinjaError ? [] : expressionsOf(node);
}

/** Every expression of a template, at any depth. */
export function allExpressions(text: string): Expression[] {
  const found: Expression[] = [];
  for (const expression of lex(text).filter(isTag).flatMap(expressionsIn)) within(expression, found);
  return found;
}

/** A template's calls of one function. */
export function callsOf(name: string, text: string): Expression[] {
  return text.includes(name) ? allExpressions(text).filter((expression) => calleeOf(expression) === name) : [];
}

/** Replaces each `{{ expression }}` for which `replace` gives a text. */
export function replaceOutputs(text: string, replace: (expression: Expression) => string | undefined): string {
  if (!hasJinja(text)) return text;
  let result = "";
  let done = 0;
  for (const tag of lex(text).filter(isTag)) {
    const [expression] = tag.kind === "{{" ? expressionsIn(tag) : [];
    const replacement = expression && replace(expression);
    if (replacement === undefined) continue;
    result += text.slice(done, tag.start) + replacement;
    done = tag.end;
  }
  return result + text.slice(done);
}

/** The blocks such as `{% macro name(…) %}…{% endmacro %}`. */
export function blocksIn(keyword: string, text: string): (Span & { name: string })[] {
  const blocks: (Span & { name: string })[] = [];
  const open: Span[] = [];
  for (const { kind, tokens, start, end } of lex(text).filter(isTag)) {
    const [first, name] = kind === "{%" ? tokens : [];
    const closed = first?.text === `end${keyword}` ? open.pop() : undefined;
    if (closed) closed.end = end;
    if (first?.text !== keyword || name?.kind !== "name") continue;
    const block = { name: name.text, start, end: text.length };
    blocks.push(block);
    open.push(block);
  }
  return blocks;
}

/** The same template with one spacing and one kind of quote in its tags, and no comments, for comparing. */
export function normalizeJinja(text: string): string {
  if (!hasJinja(text)) return text;
  const source = text.replace(/\r\n?/g, "\n");
  return lex(source)
    .map((lexeme) => normalized(lexeme, source))
    .join("");
}

export function normalized(lexeme: Lexeme, source: string): string {
  if (lexeme.kind === "comment") return "";
  if (lexeme.kind === "text") return lexeme.text;
  if (!isTag(lexeme)) return source.slice(lexeme.start, lexeme.end);
  const closer = lexeme.kind === "{{" ? "}}" : "%}";
  return [lexeme.kind, ...lexeme.tokens.slice(0, -1).map(spelling), closer].join(" ");
}

function spelling({ kind, text }: Token): string {
  return kind === "string" ? JSON.stringify(text) : text;
}

/** What the first `ref` or `source` of a model names, unless that is computed. */
export function firstRelationIn(text: string): { name: string; source?: string } | undefined {
  const call = allExpressions(text).find((found) => ["ref", "source"].includes(calleeOf(found) ?? ""));
  if (!call) return undefined;
  const [source, table] = call.parts.slice(1).map(literalText);
  const name = calleeOf(call) === "ref" ? referredModel(call) : source && table;
  return name ? { name, source: calleeOf(call) === "ref" ? undefined : source } : undefined;
}
