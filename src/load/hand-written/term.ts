import { isMapping, type Value } from "../../base/value.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { escapeJinja, jinjaString } from "../../syntax/jinja/write.ts";
import { Refusal } from "./refusal.ts";

/**
 * A Jinja value, as far as a model's text alone tells it. `undefined` is Jinja's own. A key of a mapping is spelt as in
 * a config: see `spelling`.
 */
export type Term = string | number | boolean | null | undefined | Term[] | Map<string, Term> | Live | Text;

/** An expression that only dbt can work out. It reads none of the model's variables. */
export class Live {
  constructor(
    readonly source: string,
    readonly facts: Facts = {},
  ) {}
}

interface Facts {
  /** Whether it needs parentheses inside another expression. */
  loose?: boolean;
  yieldsText?: boolean;
  /** The var that it reads, if that is all it does. */
  variable?: string;
  /** Its value as the project stands. It only ever decides whether a form is safe, and is never written. */
  today?: Term;
  /** Whether `today` can never change. */
  fixed?: boolean;
}

/** A `{% statement %}` that is left to dbt as it stands, with its body. */
export class Kept {
  /** `prose` is the text in the body. */
  constructor(
    readonly source: string,
    readonly prose = "",
  ) {}
}

export type Piece = string | Live | Kept;

/** Text of which a part is left to dbt. */
export class Text {
  constructor(readonly pieces: readonly Piece[]) {}
}

const MAX_SIZE = 4_000_000;
const MAX_DEPTH = 50;

interface Extent {
  size: number;
  depth: number;
}

const extents = new WeakMap<object, Extent>();

/** A value that grows with each `set`, or with each YAML alias, would fill the memory or the stack. */
export function limited<T extends Term>(term: T, offset: number): T {
  const { size, depth } = extentOf(term);
  if (size > MAX_SIZE) throw new Refusal("one of its values expands to more than 4 MB", offset);
  if (depth > MAX_DEPTH) throw new Refusal("one of its values nests too deeply", offset);
  return term;
}

function extentOf(term: Term | Kept): Extent {
  if (typeof term !== "object" || term === null) return { size: String(term).length + 1, depth: 0 };
  if ("source" in term) return { size: term.source.length, depth: 0 };
  const known = extents.get(term);
  if (known) return known;
  const extent = { size: 1, depth: 1 };
  for (const item of itemsIn(term)) {
    const { size, depth } = extentOf(item);
    extent.size += size;
    extent.depth = Math.max(extent.depth, depth + 1);
  }
  extents.set(term, extent);
  return extent;
}

function itemsIn(term: Term[] | Map<string, Term> | Text): readonly (Term | Kept)[] {
  if (term instanceof Map) return [...term.keys(), ...term.values()];
  return term instanceof Text ? term.pieces : term;
}

export function termOf(value: Value): Term {
  if (Array.isArray(value)) return value.map(termOf);
  return isMapping(value)
    ? new Map(Object.entries(value).map(([key, item]) => [escapeJinja(key), termOf(item)]))
    : value;
}

/** What `{{ term }}` prints. */
export function piecesOf(term: Term, offset: number): readonly Piece[] {
  if (term instanceof Text) return term.pieces;
  if (term instanceof Live) return [term];
  if (term === undefined) return [];
  if (term === null) return ["None"];
  if (typeof term === "boolean") return [term ? "True" : "False"];
  return [typeof term === "object" ? new Live(sourceOf(term, offset), { today: term, fixed: true }) : String(term)];
}

/** Pieces as the simplest term that is their text. */
export function joined(pieces: readonly Piece[]): string | Live | Text {
  const merged: Piece[] = [];
  for (const piece of pieces) {
    const last = merged.at(-1);
    if (typeof piece === "string" && typeof last === "string") merged[merged.length - 1] = last + piece;
    else if (piece !== "") merged.push(piece);
  }
  const [only = ""] = merged;
  const isWhole = typeof only === "string" || (only instanceof Live && only.facts.yieldsText);
  return merged.length <= 1 && isWhole ? only : new Text(merged);
}

/** An expression that yields the term, and can stand inside any other. */
export function sourceOf(term: Term | Kept, offset: number): string {
  const inner = (item: Term | Kept) => sourceOf(item, offset);
  if (term instanceof Live) return term.facts.loose ? `(${term.source})` : term.source;
  if (term instanceof Text)
    return `(${[...(term.pieces.length > 1 ? [] : [""]), ...term.pieces].map(inner).join(" ~ ")})`;
  if (Array.isArray(term)) return `[${term.map(inner).join(", ")}]`;
  if (term instanceof Kept || (term instanceof Map && [...term.keys()].some(hasJinja)))
    throw new Refusal("it uses a value that is built by Jinja statements", offset);
  if (term instanceof Map) return `{${[...term].map(([key, item]) => `${inner(key)}: ${inner(item)}`).join(", ")}}`;
  return typeof term === "string" ? jinjaString(term) : String(term === null ? "none" : term);
}

/** A text or an expression as a config has it. */
export function spelling(term: string | Live | Text): string {
  if (!(term instanceof Text)) return template([term]);
  const [only, second] = term.pieces;
  // By itself, `{{ expression }}` would pass the value and not its text.
  return only instanceof Live && second === undefined ? `{{ ${sourceOf(only, 0)} | string }}` : template(term.pieces);
}

/** The Jinja that prints these pieces. */
export function template(pieces: readonly Piece[]): string {
  const spelt = (piece: Piece) => {
    if (typeof piece === "string") return escapeJinja(piece);
    return piece instanceof Live ? `{{ ${piece.source} }}` : piece.source;
  };
  return pieces.map(spelt).join("");
}

export function isTextual(term: Term): term is string | Live | Text {
  return typeof term === "string" || term instanceof Live || term instanceof Text;
}
