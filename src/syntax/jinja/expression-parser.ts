import { own } from "../../base/value.ts";
import { JinjaError } from "./error.ts";
import { type Expression, exactNumber } from "./expression.ts";
import type { Span, Token } from "./lexer.ts";

const CONSTANTS = { true: true, True: true, false: false, False: false, none: null, None: null };
/** The weakest first. Jinja binds `~` more tightly than `+`. */
const BINARY = [
  ["or"],
  ["and"],
  ["==", "!=", "<", "<=", ">", ">=", "in", "not"],
  ["+", "-"],
  ["~"],
  ["*", "/", "//", "%", "**"],
];
const COMPARISON = 2;
const MAX_DEPTH = 100;
const MAX_HEIGHT = 500;

/** Reads the tokens of one tag. */
export class ExpressionParser {
  #index = 0;
  #depth = 0;

  constructor(private readonly tokens: readonly Token[]) {
    const invalid = tokens.find(({ kind }) => kind === "invalid");
    if (invalid) throw invalidToken(invalid);
  }

  get next(): Token {
    return this.tokens[Math.min(this.#index, this.tokens.length - 1)] as Token;
  }

  sees(...texts: string[]): boolean {
    const { kind, text } = this.next;
    return (kind === "name" || kind === "symbol") && texts.includes(text);
  }

  skips(text: string): boolean {
    const found = this.sees(text);
    if (found) this.#index++;
    return found;
  }

  expect(text: string): void {
    if (!this.skips(text)) throw this.#unexpected(text);
  }

  expectEnd(): void {
    if (this.next.kind !== "end") throw this.#unexpected("the end of the tag");
  }

  word(): string {
    if (this.next.kind !== "name") throw this.#unexpected("a name");
    return this.#take().text;
  }

  /** An expression, or several with commas between them. */
  tuple(item = () => this.expression()): Expression {
    const first = item();
    if (!this.sees(",")) return first;
    const parts = [first];
    while (this.skips(",") && this.next.kind !== "end" && !this.sees(")")) parts.push(item());
    return this.#made("tuple", first, parts);
  }

  expression(): Expression {
    return this.#nested(() => {
      const value = this.unconditional();
      if (!this.skips("if")) return value;
      const parts = [value, this.unconditional(), ...(this.skips("else") ? [this.expression()] : [])];
      return this.#made("operator", value, parts, "if");
    });
  }

  /** An expression that ends before an `if`. */
  unconditional(level = 0): Expression {
    if (level === 0 && this.#isLoneValue()) return this.#primary();
    const operators = BINARY[level];
    if (!operators) return this.#filtered(this.#signed());
    const start = this.next;
    if (level === COMPARISON && this.skips("not"))
      return this.#made("operator", start, [this.#nested(() => this.unconditional(level))], "not");
    let left = this.unconditional(level + 1);
    while (this.sees(...operators)) {
      const name = this.#take().text;
      if (name === "not") this.expect("in");
      left = this.#made("operator", left, [left, this.unconditional(level + 1)], name);
    }
    return left;
  }

  /** The arguments after an opening parenthesis. */
  arguments(): Expression[] {
    return this.#until(")", () => {
      const following = this.tokens[this.#index + 1];
      const isKeyword = this.next.kind === "name" && following?.kind === "symbol" && following.text === "=";
      const label = isKeyword || this.sees("*", "**") ? this.#take().text : undefined;
      if (isKeyword) this.#take();
      const argument = this.expression();
      argument.label = label;
      return [argument];
    });
  }

  /** Most expressions are one text or name, which need not pass through every level of the grammar. */
  #isLoneValue(): boolean {
    const following = this.tokens[this.#index + 1];
    return following?.kind === "symbol" && ",:)]}".includes(following.text) && this.next.kind !== "symbol";
  }

  #signed(): Expression {
    if (!this.sees("-", "+")) return this.#followed(this.#primary());
    const sign = this.#take();
    return this.#made("operator", sign, [this.#nested(() => this.#signed())], sign.text);
  }

  #filtered(operand: Expression): Expression {
    let value = operand;
    while (this.sees("|", "is")) {
      const isTest = this.#take().text === "is";
      if (isTest) this.skips("not");
      let name = this.word();
      while (this.skips(".")) name += `.${this.word()}`;
      const given = this.#argumentsAfter(isTest);
      value = this.#made(isTest ? "operator" : "filter", value, [value, ...given], isTest ? "is" : name);
    }
    return value;
  }

  /** Those of a filter or a test. A test may have one without parentheses, as in `is divisibleby 3`. */
  #argumentsAfter(isTest: boolean): Expression[] {
    if (this.skips("(")) return this.arguments();
    const starts = ["name", "string", "number"].includes(this.next.kind) || this.sees("[", "{");
    return isTest && starts && !this.sees("else", "or", "and") ? [this.#followed(this.#primary())] : [];
  }

  #followed(primary: Expression): Expression {
    let value = primary;
    while (this.sees(".", "[", "(")) {
      const { text } = this.#take();
      if (text === "(") value = this.#made("call", value, [value, ...this.arguments()]);
      else if (text === "[") value = this.#subscript(value);
      else if (this.next.kind === "number") value = this.#made("item", value, [value, this.#primary()]);
      else value = this.#made("attribute", value, [value], this.word());
    }
    return value;
  }

  #subscript(target: Expression): Expression {
    const parts = [target];
    let isSlice = false;
    do {
      if (!this.sees(":", "]")) parts.push(this.tuple());
      isSlice ||= this.sees(":");
    } while (this.skips(":"));
    this.expect("]");
    return isSlice ? this.#made("operator", target, parts, ":") : this.#made("item", target, parts);
  }

  #primary(): Expression {
    const token = this.next;
    if (this.skips("[")) {
      const items = this.#until("]", () => [this.expression()]);
      return this.#made("list", token, items);
    }
    if (this.skips("{")) {
      const pairs = this.#until("}", () => this.#pair());
      return this.#made("dict", token, pairs);
    }
    if (this.skips("(")) {
      const parts = this.sees(")") ? [] : [this.tuple()];
      this.expect(")");
      return this.#made("group", token, parts);
    }
    if (token.kind === "symbol" || token.kind === "end") throw this.#unexpected("a value");
    let { text } = this.#take();
    while (token.kind === "string" && this.next.kind === "string") text += this.#take().text;
    const value = constantOf(token.kind, text);
    if (token.kind === "name" && value === undefined) return this.#made("name", token, [], text);
    const constant = this.#made("constant", token, []);
    constant.value = value;
    return constant;
  }

  #pair(): Expression[] {
    const key = this.expression();
    this.expect(":");
    return [key, this.expression()];
  }

  #until(closer: string, item: () => Expression[]): Expression[] {
    const parts: Expression[] = [];
    while (!this.skips(closer)) {
      parts.push(...item());
      if (!this.skips(",") && !this.sees(closer)) throw this.#unexpected(`a comma or ${closer}`);
    }
    return parts;
  }

  #nested(read: () => Expression): Expression {
    this.#limit(++this.#depth, MAX_DEPTH);
    const expression = read();
    this.#depth--;
    return expression;
  }

  #limit(depth: number, most: number): void {
    if (depth > most) throw new JinjaError("an expression nests too deeply", this.next.start, false);
  }

  #take(): Token {
    const token = this.next;
    this.#index++;
    return token;
  }

  #made(kind: Expression["kind"], { start }: Span, parts: Expression[], name = ""): Expression {
    const height = parts.reduce((most, part) => Math.max(most, part.height), 0) + 1;
    this.#limit(height, MAX_HEIGHT);
    const end = this.tokens[this.#index - 1]?.end ?? start;
    return { kind, name, value: undefined, label: undefined, parts, height, start, end };
  }

  #unexpected(wanted: string): JinjaError {
    const { kind, text, start } = this.next;
    return new JinjaError(`${wanted} must stand here, not ${kind === "string" ? "a quoted text" : text}`, start);
  }
}

function invalidToken({ text, start }: Token): JinjaError {
  if (text.length > 1) return new JinjaError(`dbtv-gen cannot read an escape in ${text}`, start, false);
  return new JinjaError(`"'`.includes(text) ? "this quote is never closed" : `${text} cannot stand here`, start);
}

function constantOf(kind: Token["kind"], text: string): Expression["value"] {
  if (kind === "string") return text;
  return kind === "name" ? own(CONSTANTS, text) : exactNumber(text);
}
