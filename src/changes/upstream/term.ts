import { hash } from "node:crypto";
import { compareText, reachable } from "../../base/collections.ts";

/**
 * A value or a condition, with every name on the way resolved. Two terms with one `id` give the same result, whichever
 * CTEs and models they pass through.
 */
export interface Term {
  id: string;
  parts: readonly Term[];
  /** What a message may blame if the term changes, such as a file or a var. It is no part of the `id`. */
  label?: string;
  /** A column of a loaded table. The `id` only names it, so its values must be compared as well. */
  stored?: { model: string; column: string };
  readsStored: boolean;
  /** Of a column that is read as it is: the `id` of what identifies its table. */
  table?: string;
}

export type Part = string | Term;

export function term(...parts: readonly (Part | readonly Part[])[]): Term {
  const flat = parts.flat();
  const inner = flat.filter((part) => typeof part !== "string");
  const text = JSON.stringify(flat.map((part) => (typeof part === "string" ? part : [part.id])));
  return { id: hash("sha256", text, "base64"), parts: inner, readsStored: inner.some((part) => part.readsStored) };
}

export function labelled(inner: Term, label: string): Term {
  return { id: inner.id, parts: [inner], label, readsStored: inner.readsStored, table: inner.table };
}

/** These terms and all inside them, each once. */
export function termsIn(terms: Iterable<Term>): Set<Term> {
  return reachable(terms, ({ parts }) => parts);
}

/** Which rows a relation gives: those of `origin`, after each of the `effects`, whose order does not matter. */
export interface Rows {
  origin: Term;
  effects: readonly RowEffect[];
}

export interface RowEffect {
  /**
   * A `filter` may drop rows, `duplicates` may repeat them, and `old-loads` keeps those of earlier runs. What a
   * `setting` does is unknown.
   */
  kind: "filter" | "duplicates" | "old-loads" | "setting";
  term: Term;
}

export function withEffects({ origin, effects }: Rows, more: readonly RowEffect[]): Rows {
  return { origin, effects: [...effects, ...more] };
}

export function rowsTerm({ origin, effects }: Rows): Term {
  const terms = effects.map((effect) => effect.term);
  return term("rows", origin, terms.toSorted(byId));
}

export function byId(a: Term, b: Term): number {
  return compareText(a.id, b.id);
}

/** A model, table, CTE or subquery. Columns are named by `columnId`. */
export interface SqlRelation {
  column(id: string): Term;
  /** All its columns, in order. */
  all(): Term;
  rows(): Rows;
  /** Undefined where that is not known. */
  has(id: string): boolean | undefined;
  /** Its columns in order, where their number is known. A column without a known name is `#` and its position. */
  names(): readonly string[] | undefined;
}

/** A table of which nothing is known but what identifies it. */
export function baseTable(identity: Term, typeOf: (id: string) => Part[] = () => []): SqlRelation {
  return {
    column: (id) => ({ ...term("column", identity, id, typeOf(id)), table: identity.id }),
    all: () => term("column", identity, "*", typeOf("*")),
    rows: () => ({ origin: identity, effects: [] }),
    has: () => undefined,
    names: () => undefined,
  };
}

/** What a query can name beside its own CTEs. */
export interface Scope {
  /** `name` is a table's name, or the tag that gives one. */
  table(name: string): SqlRelation;
  /** A token with Jinja, with the vars and macros behind it. `mayPickLoad` is for one that a filter compares by `=`. */
  jinja(token: string, mayPickLoad: boolean): Term;
  /** The lower-case words of such a token and of what is behind it. Any may name a column. */
  wordsBehind(token: string): readonly string[];
  relationsBehind(token: string): readonly SqlRelation[];
}
