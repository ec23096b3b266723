import Mustache from "mustache";
import { cached } from "../base/collections.ts";
import type { Location } from "../base/diagnostics/diagnostic.ts";
import { type Diagnostic, diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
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
  const value = renderer.file(template, [variables]);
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

/** The values that names are looked up in, the innermost first. */
type Scopes = readonly unknown[];

class Renderer {
  readonly diagnostics: Diagnostic[] = [];
  readonly #failed = new Set<Token>();
  #depth = 0;

  constructor(private readonly host: MustacheHost) {}

  file(template: SourceText, scopes: Scopes): string {
    const { value: tokens = [], diagnostics } = parsed(template);
    this.diagnostics.push(...diagnostics);
    return this.#tokens(tokens, template, scopes);
  }

  #tokens(tokens: readonly Token[], template: SourceText, scopes: Scopes): string {
    let text = "";
    for (const token of tokens) if (!this.#failed.has(token)) text += this.#token(token, template, scopes);
    return text;
  }

  #token(token: Token, template: SourceText, scopes: Scopes): string {
    const [type, name, start, , inner] = token;
    if (type === "text") return name;
    if (type === "!" || type === "=") return "";
    if (type === ">") return this.#partial(token, template, scopes);
    const found = lookUp(name, scopes);
    if ("known" in found) return this.#fail(token, [unknownVariable(name, found.known, template.locate(start))]);
    const { value } = found;
    if (!Array.isArray(inner)) return typeof value === "object" && value ? this.host.print(value) : String(value ?? "");
    const items = asList(value || undefined);
    if (type === "^") return items.length === 0 ? this.#tokens(inner, template, scopes) : "";
    return items.map((item) => this.#tokens(inner, template, item === true ? scopes : [item, ...scopes])).join("");
  }

  #partial(token: Token, from: SourceText, scopes: Scopes): string {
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
    const text = this.file(partial, scopes);
    this.#depth--;
    const standsAlone = typeof indent === "string" && indent !== "" && at().sourceLine?.trimStart().startsWith("<%>");
    return standsAlone ? text.replace(/^(?=.)/gm, indent) : text;
  }

  #fail(token: Token, diagnostics: readonly Diagnostic[]): string {
    this.#failed.add(token);
    this.diagnostics.push(...diagnostics);
    return "";
  }
}

function lookUp(name: string, scopes: Scopes): { value: unknown } | { known: string[] } {
  if (name === ".") return { value: scopes[0] };
  const [first = "", ...rest] = name.split(".");
  const holder = scopes.find((scope) => has(scope, first));
  if (!has(holder, first)) return { known: [...new Set(scopes.flatMap(namesOf))] };
  let value = holder[first];
  for (const step of rest) {
    if (value === null || value === undefined) break;
    if (!has(value, step)) return { known: namesOf(value) };
    value = value[step];
  }
  return { value };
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
