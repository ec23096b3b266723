import type { Location } from "../../../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../../../base/diagnostics/place.ts";
import { matchAt } from "../../../syntax/match-at.ts";
import type { Options } from "../table.ts";
import { Unreadable } from "../unreadable.ts";

interface Token {
  kind: "word" | "quoted" | "string" | "number" | "mark" | "end";
  /** Without quotes. */
  text: string;
  /** A word in capitals, or a mark. Empty for what is quoted, which is never a keyword. */
  symbol: string;
  start: number;
  end: number;
}

const MAX_DEPTH = 100;

const SPACE = /\s*/y;
/** A lone `...`, with which an excerpt marks what it leaves out. */
const ELLIPSIS = /(?<![^\s,;{[])(?:\.{3}|…)(?![^\s,;}\]])/y;
const NUMBER = /(?:0x[\da-f]+|\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?![\p{L}\p{N}_])/iuy;
const WORD = /[\p{L}\p{N}_@#$][\p{L}\p{M}\p{N}_@#$]*/uy;
const MARK = /<=|>=|<>|!=|==|\|\||<<|>>|./suy;

/** A cursor over DnAML, with the small pieces that all its statements share. */
export class Tokens {
  next: Token;
  #ahead: Token | undefined;
  #lastEnd = 0;
  #depth = 0;

  constructor(readonly source: SourceText) {
    this.next = this.#scan(0);
  }

  get afterNext(): Token {
    this.#ahead ??= this.#scan(this.next.end);
    return this.#ahead;
  }

  advance(): Token {
    const token = this.next;
    this.#lastEnd = token.end;
    this.next = this.afterNext;
    this.#ahead = undefined;
    return token;
  }

  at(...symbols: string[]): boolean {
    return symbols.includes(this.next.symbol);
  }

  /** Takes the next token if it is one of these, and tells which. */
  accept<Symbol extends string>(...symbols: Symbol[]): Symbol | undefined {
    const found = symbols.find((symbol) => symbol === this.next.symbol);
    if (found) this.advance();
    return found;
  }

  expect(symbol: string, expected = /\w/.test(symbol) ? symbol : `"${symbol}"`): void {
    if (!this.accept(symbol)) this.fail(expected);
  }

  fail(expected: string, hint?: string): never {
    const { kind, start, end } = this.next;
    const found =
      kind === "end" ? "the input ends" : `found ${this.source.text.slice(start, Math.min(end, start + 40))}`;
    throw new Unreadable("dnaml-syntax", `Expected ${expected}, but ${found}.`, this.source.locate(start), hint);
  }

  /** Where the next token stands, for later. */
  place(): () => Location {
    const { start } = this.next;
    return () => this.source.locate(start);
  }

  /** The text that `read` takes, as it was written. */
  written(read: () => void): string {
    const { start } = this.next;
    read();
    return this.source.text.slice(start, this.#lastEnd);
  }

  nested(read: () => void): void {
    if (++this.#depth > MAX_DEPTH) {
      const message = `Blocks and parentheses nest more than ${MAX_DEPTH} deep.`;
      throw new Unreadable("limit-exceeded", message, this.place()(), "Flatten the folders or the expression.");
    }
    read();
    this.#depth--;
  }

  /** `{ entry, entry }`. Entries that end in a block of their own need no comma, so `separated` is false for them. */
  block(entry: () => void, separated = false): void {
    this.expect("{");
    this.nested(() => {
      this.skipSeparators();
      while (!this.accept("}")) {
        if (this.next.kind === "end") this.fail('"}"');
        entry();
        if (!this.skipSeparators() && separated && !this.at("}")) this.fail('"," or "}"');
      }
    });
  }

  skipSeparators(): boolean {
    const found = this.at(",", ";");
    while (this.accept(",", ";"));
    return found;
  }

  /** The parts of a name such as `Sales."Order Item"`. */
  name(what: string): string[] {
    const parts: string[] = [];
    do {
      const { kind, text } = this.next;
      if (!["word", "quoted", "string"].includes(kind) || text === "")
        this.fail(what, 'Write a name with spaces or special characters in double quotes: "Order Item".');
      parts.push(this.advance().text);
    } while (this.accept("."));
    return parts;
  }

  number(): string {
    const sign = this.accept("-", "+") === "-" ? "-" : "";
    return this.next.kind === "number" ? sign + this.advance().text : this.fail("a number");
  }

  /** Any number of `[term, key: value]`. A bare term is a flag that is set. */
  options(): Options {
    const found = new Map<string, string>();
    while (this.accept("[")) {
      while (!this.accept("]")) {
        const key = this.#value("an option");
        found.set(key, this.accept(":", "=") ? this.#value(`a value for ${key}`) : "1");
        if (!this.skipSeparators() && !this.at("]"))
          this.fail('"," or "]"', "Write a value with special characters in quotes.");
      }
    }
    return Object.fromEntries(found);
  }

  #value(what: string): string {
    if (this.next.kind === "number" || this.at("-", "+")) return this.number();
    return this.next.text === "" && this.next.kind !== "end" ? this.advance().text : this.name(what).join(".");
  }

  #scan(from: number): Token {
    const { text } = this.source;
    const start = this.#skipSpace(from);
    const first = text[start];
    if (first === undefined) return { kind: "end", text: "", symbol: "", start, end: start };
    if (first === '"' || first === "'") return this.#quoted(first, start);
    const number = matchAt(NUMBER, text, start);
    if (number) return unquoted("number", number, start);
    const word = matchAt(WORD, text, start);
    return word ? unquoted("word", word, start) : unquoted("mark", matchAt(MARK, text, start) ?? first, start);
  }

  #skipSpace(from: number): number {
    const { text } = this.source;
    for (let at = from; ; ) {
      at += matchAt(SPACE, text, at)?.length ?? 0;
      const ellipsis = matchAt(ELLIPSIS, text, at);
      if (ellipsis) at += ellipsis.length;
      else if (text.startsWith("/*", at)) at = this.#closing("*/", at + 2, at, "comment") + 2;
      else return at;
    }
  }

  #quoted(quote: string, start: number): Token {
    const { text } = this.source;
    const [kind, what] = quote === '"' ? (["quoted", "name"] as const) : (["string", "text"] as const);
    let end = start;
    do end = this.#closing(quote, end + 1, start, what) + 1;
    while (text[end] === quote);
    return { kind, text: text.slice(start + 1, end - 1).replaceAll(quote + quote, quote), symbol: "", start, end };
  }

  #closing(mark: string, from: number, opened: number, what: string): number {
    const found = this.source.text.indexOf(mark, from);
    if (found >= 0) return found;
    const message = `Expected ${mark} to close this ${what}, but the input ends.`;
    throw new Unreadable("dnaml-syntax", message, this.source.locate(opened));
  }
}

function unquoted(kind: Token["kind"], text: string, start: number): Token {
  return { kind, text, symbol: text.toUpperCase(), start, end: start + text.length };
}
