import Mustache from "mustache";
import { cached } from "../base/collections.ts";
import { type Diagnostic, diagnostic, type Location, type Result } from "../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../base/diagnostics/place.ts";
import { suggestFrom } from "../base/diagnostics/suggest.ts";
import { asList } from "../base/value.ts";

/** As Mustache's parser gives it. The fifth item is a section's content, or a partial's indentation. */
type Token = [type: string, value: string, start: number, end: number, inner?: Token[] | string];

/** What differs between built-in templates and a user's. */
export interface MustacheHost {
  /** `at` is the tag that names the partial. */
  partial(name: string, from: SourceText, at: () => Location): Result<SourceText>;
  /** The text of a list or a mapping. */
  print(value: object): string;
}

/** Jinja owns the double braces. */
const TAGS: [string, string] = ["<%", "%>"];
const MAX_PARTIAL_DEPTH = 32;

/**
 * Renders a Mustache template with `<% %>` tags. Mustache's own renderer makes empty text of a misspelt name and knows
 * no positions, so only its parser is used. Nothing is HTML-escaped.
 */
export function renderMustache(template: SourceText, variables: object, host: MustacheHost): Result<string> {
  const renderer = new Renderer(host);
  const value = renderer.file(template, { value: variables });
  const { diagnostics } = renderer;
  return diagnostics.length > 0 ? { diagnostics } : { value, diagnostics };
}

const parsed = cached((template: SourceText): Result<Token[]> => {
  try {
    return { value: new Mustache.Writer().parse(template.text, TAGS) as Token[], diagnostics: [] };
  } catch (error) {
    const [, problem, offset] = /^(.*?)(?: at (\d+))?$/s.exec(error instanceof Error ? error.message : "") ?? [];
    const hint = "Close each <% with %>, and each <%# name %> with <%/ name %>.";
    return { diagnostics: [diagnostic("template-syntax", `${problem}.`, template.locate(Number(offset ?? 0)), hint)] };
  }
});

/** The value that names are looked up in first, and those around it. */
interface Scope {
  value: unknown;
  outer?: Scope;
}

/** A failed look-up, with the names that would have been found. */
class Unknown {
  constructor(readonly known: string[]) {}
}

class Renderer {
  readonly diagnostics: Diagnostic[] = [];
  #failed: Set<Token> | undefined;
  #depth = 0;

  constructor(private readonly host: MustacheHost) {}

  file(template: SourceText, scope: Scope): string {
    const { value: tokens = [], diagnostics } = parsed(template);
    for (const problem of diagnostics) this.diagnostics.push(problem);
    return this.#tokens(tokens, template, scope);
  }

  #tokens(tokens: readonly Token[], template: SourceText, scope: Scope): string {
    let text = "";
    for (const token of tokens) {
      if (token[0] === "text") text += token[1];
      else if (!this.#failed?.has(token)) text += this.#tag(token, template, scope);
    }
    return text;
  }

  #tag(token: Token, template: SourceText, scope: Scope): string {
    // By index: destructuring costs an iterator, and this runs for each tag of each model.
    const type = token[0];
    const name = token[1];
    const inner = token[4];
    if (type === "!" || type === "=") return "";
    if (type === ">") return this.#partial(token, template, scope);
    const value = lookUp(name, scope);
    if (value instanceof Unknown)
      return this.#fail(token, [unknownVariable(name, value.known, template.locate(token[2]))]);
    if (!Array.isArray(inner)) return typeof value === "object" && value ? this.host.print(value) : String(value ?? "");
    const items = asList(value || undefined);
    if (type === "^") return items.length === 0 ? this.#tokens(inner, template, scope) : "";
    let text = "";
    for (const item of items)
      text += this.#tokens(inner, template, item === true ? scope : { value: item, outer: scope });
    return text;
  }

  #partial(token: Token, from: SourceText, scope: Scope): string {
    const [, name, start, , indent] = token;
    const at = () => from.locate(start);
    if (this.#depth >= MAX_PARTIAL_DEPTH) {
      const message = `Partials nest more than ${MAX_PARTIAL_DEPTH} deep.`;
      return this.#fail(token, [
        diagnostic("limit-exceeded", message, at(), `Check that ${name} does not include itself.`),
      ]);
    }
    const { value: partial, diagnostics } = this.host.partial(name, from, at);
    if (!partial) return this.#fail(token, diagnostics);
    this.#depth++;
    const text = this.file(partial, scope);
    this.#depth--;
    const standsAlone = typeof indent === "string" && indent !== "" && at().sourceLine?.trimStart().startsWith("<%>");
    return standsAlone ? text.replace(/^(?=.)/gm, indent) : text;
  }

  #fail(token: Token, diagnostics: readonly Diagnostic[]): string {
    this.#failed ??= new Set();
    this.#failed.add(token);
    this.diagnostics.push(...diagnostics);
    return "";
  }
}

function lookUp(name: string, scope: Scope): unknown {
  if (name === ".") return scope.value;
  if (!name.includes(".")) return lookOutwards(name, scope);
  const [first = "", ...rest] = name.split(".");
  let value = lookOutwards(first, scope);
  for (const step of rest) {
    if (value === null || value === undefined || value instanceof Unknown) break;
    value = has(value, step) ? value[step] : new Unknown(namesOf(value));
  }
  return value;
}

function lookOutwards(name: string, innermost: Scope): unknown {
  for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) {
    if (has(scope.value, name)) return scope.value[name];
  }
  return new Unknown([...new Set(namesAround(innermost))]);
}

function namesAround({ value, outer }: Scope): string[] {
  return [...namesOf(value), ...(outer ? namesAround(outer) : [])];
}

function has(scope: unknown, name: string): scope is Record<string, unknown> {
  return typeof scope === "object" && scope !== null && Object.hasOwn(scope, name);
}

function namesOf(scope: unknown): string[] {
  return typeof scope === "object" && scope !== null ? Object.keys(scope) : [];
}

export function unknownVariable(name: string, known: readonly string[], location: Location): Diagnostic {
  return diagnostic("unknown-variable", `There is no variable ${name} here.`, location, suggestFrom(name, known));
}
