import { type Mapping, own } from "../../base/value.ts";
import { wordSet } from "../../base/words.ts";
import { calleeOf, type Expression } from "../../syntax/jinja/expression.ts";
import type { Span } from "../../syntax/jinja/lexer.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { fromYaml, type ModelRemark } from "./from-yaml.ts";
import { Refusal } from "./refusal.ts";
import { isTextual, joined, Live, limited, piecesOf, sourceOf, spelling, type Term, Text, termOf } from "./term.ts";

/** The values that dbt gives every model. Any other name that is never set is undefined. */
const DBT_NAMES =
  wordSet(`this target run_started_at invocation_id invocation_args_dict model graph flags modules schema
  database project_name dbt_version execute adapter api builtins context selected_resources thread_id sql_now config
  dbt_metadata_envs defer_relation pre_hooks post_hooks`);
/** Calls that do nothing but give a value. */
const HARMLESS =
  /^(var|env_var|is_incremental|(from|to)(yaml|json)|range|zip|(run_started_at|target|this|config)\.\w+)$/;
const CHANGES_IN_PLACE = wordSet("append extend insert remove pop popitem clear update setdefault sort reverse");
const DICT_METHODS = wordSet("get items keys values copy fromkeys pop popitem clear update setdefault");

/**
 * A model's variables, and what its expressions come to. Literals are looked up and put together; no function of dbt
 * or of the project is run, and an expression that needs one stays `Live`.
 */
export class Scope {
  readonly variables = new Map<string, Term>();
  /** The variables that a `Kept` statement sets, so that only dbt knows their values. */
  readonly kept = new Set<string>();
  /** Each use of a `kept` variable so far. */
  readonly keptUses: Expression[] = [];
  /** Each call so far that may do more than give a value, as `ref` does. */
  readonly effects: string[] = [];
  readonly remarks: ModelRemark[] = [];
  /** The keys of each YAML block that nothing has asked for yet. */
  readonly unread = new Map<Map<string, Term>, Set<string>>();
  /** What each expression last came to, so that a method call finds its owner without evaluating that again. */
  readonly #evaluated = new Map<Expression, Part>();
  /** The keys of YAML blocks that went into each variable. They count as read once the variable is. */
  readonly #readsBehind = new Map<string, Set<KeyRead>>();
  /** The keys that went into the variable that is being set. */
  #pendingReads: Set<KeyRead> | undefined;
  #variableReads = 0;

  constructor(
    readonly source: string,
    private readonly vars: Mapping,
  ) {}

  evaluate(expression: Expression): Term {
    const parts = expression.parts.map((part) => this.#part(part));
    const terms = parts.map(({ term }) => term);
    if (expression.kind === "name") return this.#lookUp(expression);
    const folded = this.#fold(expression, terms);
    if (folded) return limited(folded[0], expression.start);
    return limited(this.#live(expression, this.#spliced(expression, parts), terms), expression.start);
  }

  /** Works out the value for a variable, which reads no key of a YAML block unless it is used. */
  valueFor(name: string, compute: () => Term): Term {
    const [outer, reads] = [this.#pendingReads, new Set<KeyRead>()];
    this.#pendingReads = reads;
    const term = compute();
    this.#pendingReads = outer;
    this.#readsBehind.set(name, reads);
    return term;
  }

  #read(read: KeyRead): void {
    const { block, key } = read;
    if (this.#pendingReads) this.#pendingReads.add(read);
    else if (key === undefined) this.unread.delete(block);
    else this.unread.get(block)?.delete(key);
  }

  /** The text of a span, with values in place of the variables that these expressions in it read. */
  rewritten(span: Span, expressions: readonly Expression[]): string {
    return this.#spliced(
      span,
      expressions.map((expression) => this.#part(expression)),
    );
  }

  /** The arguments of a call. The keywords of `**mapping` are spread. */
  arguments({ parts: [, ...given] }: Expression): { positional: Term[]; named: Map<string, Term> } {
    const positional: Term[] = [];
    const named = new Map<string, Term>();
    for (const argument of given) {
      const { label, start } = argument;
      const term = this.evaluate(argument);
      if (label === undefined) positional.push(term);
      else if (label === "*" || (label === "**" && !(term instanceof Map)))
        throw new Refusal(
          `only dbt can tell which arguments this ${label} passes`,
          start,
          "Write them out in this file.",
        );
      else {
        for (const [name, value] of label === "**" && term instanceof Map ? term : new Map([[label, term]])) {
          if (named.has(name)) throw new Refusal(`it passes ${name} twice`, start);
          named.set(name, value);
        }
      }
      if (term instanceof Map) this.#read({ block: term });
    }
    return { positional, named };
  }

  #part(expression: Expression): Part {
    const before = this.#variableReads;
    const part = { expression, term: this.evaluate(expression), readsVariable: this.#variableReads > before };
    this.#evaluated.set(expression, part);
    return part;
  }

  #lookUp(expression: Expression): Term {
    const { name } = expression;
    if (this.kept.has(name)) this.keptUses.push(expression);
    if (!this.variables.has(name)) return this.kept.has(name) || DBT_NAMES.has(name) ? new Live(name) : undefined;
    this.#variableReads++;
    for (const read of this.#readsBehind.get(name) ?? []) this.#read(read);
    return this.variables.get(name);
  }

  /** The value, where the parts tell it. It comes in a list of one, since Jinja's `undefined` is a value too. */
  #fold(expression: Expression, terms: Term[]): [Term] | undefined {
    const { kind, name, value, start } = expression;
    const [first, second] = terms;
    switch (kind) {
      case "constant":
        return value === undefined ? undefined : [value];
      case "group":
        return terms.length === 1 ? [first] : undefined;
      case "list":
        return [terms];
      case "dict":
        return dictOf(terms);
      case "attribute":
      case "item":
        return this.#member(first, kind === "item" ? second : name);
      case "call":
        return this.#call(expression, terms);
      case "filter":
        if (name === "default" && terms.length === 2 && !(first instanceof Live))
          return [first === undefined ? second : first];
        return name === "string" ? [joined(piecesOf(first, start))] : undefined;
      default:
        return name === "~" ? [joined(terms.flatMap((term) => piecesOf(term, start)))] : sumOf(name, terms);
    }
  }

  #member(owner: Term, key: Term): [Term] | undefined {
    if (Array.isArray(owner) && typeof key === "number") return [owner.at(key)];
    if (!(owner instanceof Map) || typeof key !== "string" || DICT_METHODS.has(key)) return undefined;
    this.#read({ block: owner, key });
    return [owner.get(spelling(key))];
  }

  #call(call: Expression, [, ...terms]: Term[]): [Term] | undefined {
    const [callee, ...given] = call.parts;
    const [first, second = null] = terms;
    if (calleeOf(call) === "dict" && !this.variables.has("dict")) return this.#dict(given, terms);
    if (calleeOf(call) === "fromyaml" && (typeof first === "string" || first instanceof Text))
      return this.#yaml(first, call);
    if (callee?.kind !== "attribute") return undefined;
    const owner = callee.parts[0] && this.#evaluated.get(callee.parts[0]);
    if (owner?.readsVariable && CHANGES_IN_PLACE.has(callee.name))
      throw new Refusal(`it changes a value in place, with ${callee.name}`, call.start, "Write the final value.");
    const mapping = callee.name === "get" && !given.some(({ label }) => label) && owner?.term;
    if (!(mapping instanceof Map) || typeof first !== "string") return undefined;
    this.#read({ block: mapping, key: first });
    return [mapping.has(spelling(first)) ? mapping.get(spelling(first)) : second];
  }

  /** `dict(a=1)`, which may also start from a mapping or spread one. */
  #dict(given: readonly Expression[], terms: readonly Term[]): [Term] | undefined {
    const entries: [string, Term][] = [];
    for (const [index, { label }] of given.entries()) {
      const term = terms[index];
      if (label !== undefined && !label.startsWith("*")) entries.push([label, term]);
      else if (term instanceof Map && label !== "*") {
        entries.push(...term);
        this.#read({ block: term });
      } else return undefined;
    }
    return [new Map(entries)];
  }

  #yaml(text: string | Text, call: Expression): [Term] | undefined {
    if (text instanceof Text && text.pieces.length === 1 && text.pieces[0] instanceof Live) return undefined;
    const term = fromYaml(text, call.start, this);
    if (term instanceof Map) this.unread.set(term, new Set(term.keys()));
    return [term];
  }

  #live(expression: Expression, source: string, [, first, ...rest]: Term[]): Live {
    const { kind } = expression;
    if (kind === "tuple") return new Live(`(${source})`);
    if (kind !== "call") return new Live(source, { loose: kind === "operator" || kind === "filter" });
    const callee = calleeOf(expression);
    if (callee && !HARMLESS.test(callee) && !this.variables.has(callee.split(".")[0] ?? "")) this.effects.push(source);
    if (callee === "env_var") return new Live(source, { yieldsText: rest.every((term) => typeof term === "string") });
    if (callee !== "var" || typeof first !== "string") return new Live(source);
    return new Live(source, { variable: first, today: this.#valueOfVar(first, rest[0]) });
  }

  /** Undefined where only dbt can tell. */
  #valueOfVar(name: string, fallback: Term): Term {
    const given = own(this.vars, name);
    if (given !== undefined) return hasJinja(JSON.stringify(given)) ? undefined : termOf(given);
    return fallback instanceof Live || fallback instanceof Text ? undefined : fallback;
  }

  #spliced({ start, end }: Span, parts: readonly Part[]): string {
    let [text, done] = ["", start];
    for (const { expression, term } of parts.filter(({ readsVariable }) => readsVariable)) {
      text += this.source.slice(done, expression.start) + sourceOf(term, expression.start);
      done = expression.end;
    }
    return text + this.source.slice(done, end);
  }
}

/** Without a key, the whole block is read. */
interface KeyRead {
  block: Map<string, Term>;
  key?: string;
}

interface Part {
  expression: Expression;
  term: Term;
  readsVariable: boolean;
}

function dictOf(terms: readonly Term[]): [Term] | undefined {
  const entries = new Map<string, Term>();
  for (let index = 0; index < terms.length; index += 2) {
    const key = terms[index];
    if (!isTextual(key)) return undefined;
    entries.set(spelling(key), terms[index + 1]);
  }
  return [entries];
}

function sumOf(operator: string, terms: readonly Term[]): [Term] | undefined {
  const [first, second] = terms;
  if (operator === "-" && terms.length === 1 && typeof first === "number") return [-first];
  if (operator !== "+") return undefined;
  if (typeof first === "string" && typeof second === "string") return [first + second];
  return Array.isArray(first) && Array.isArray(second) ? [[...first, ...second]] : undefined;
}
