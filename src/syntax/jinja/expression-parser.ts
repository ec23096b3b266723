import { own } from "../../base/value.ts";
import { JinjaError } from "./error.ts";
import { type Expression, exactNumber } from "./expression.ts";
import type { Span, Token } from "./lexer.ts";

const CONSTANTS = { true: true, True: true, false: false, False: false, none: null, None: null };
/** By precedence, the lowest first. Jinja binds `~` more tightly than `+`. */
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

  isAt(...texts: string[]): boolean {
    const { kind, text } = this.next;
    return (kind === "name" || kind === "symbol") && texts.includes(text);
  }

  /** Consumes the next token if it is this name or symbol. */
  accept(text: string): boolean {
    const found = this.isAt(text);
    if (found) this.#index++;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.#unexpected(text);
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
    if (!this.isAt(",")) return first;
    const parts = [first];
    while (this.accept(",") && this.next.kind !== "end" && !this.isAt(")")) parts.push(item());
    return this.#node("tuple", first, parts);
  }

  expression(): Expression {
    return this.#nested(() => {
      const value = this.unconditional();
      if (!this.accept("if")) return value;
      const parts = [value, this.unconditional(), ...(this.accept("else") ? [this.expression()] : [])];
      return this.#node("operator", value, parts, "if");
    });
  }

  /** An expression that ends before an `if`. */
  unconditional(level = 0): Expression {
    if (level === 0 && this.#isLoneValue()) return this.#primary();
    const operators = BINARY[level];
    if (!operators) return this.#withFilters(this.#unary());
    const start = this.next;
    if (level === COMPARISON && this.accept("not"))
      return this.#node("operator", start, [this.#nested(() => this.unconditional(level))], "not");
    let left = this.unconditional(level + 1);
    while (this.isAt(...operators)) {
      const name = this.#take().text;
      if (name === "not") this.expect("in");
      left = this.#node("operator", left, [left, this.unconditional(level + 1)], name);
    }
    return left;
  }

  /** The arguments after an opening parenthesis. */
  arguments(): Expression[] {
    return this.#itemsUntil(")", () => {
      const following = this.tokens[this.#index + 1];
      const isKeyword = this.next.kind === "name" && following?.kind === "symbol" && following.text === "=";
      const label = isKeyword || this.isAt("*", "**") ? this.#take().text : undefined;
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

  #unary(): Expression {
    if (!this.isAt("-", "+")) return this.#postfix(this.#primary());
    const sign = this.#take();
    return this.#node("operator", sign, [this.#nested(() => this.#unary())], sign.text);
  }

  #withFilters(operand: Expression): Expression {
    let value = operand;
    while (this.isAt("|", "is")) {
      const isTest = this.#take().text === "is";
      if (isTest) this.accept("not");
      let name = this.word();
      while (this.accept(".")) name += `.${this.word()}`;
      const given = this.#argumentsAfter(isTest);
      value = this.#node(isTest ? "operator" : "filter", value, [value, ...given], isTest ? "is" : name);
    }
    return value;
  }

  /** The arguments of a filter or a test. A test may have one without parentheses, as in `is divisibleby 3`. */
  #argumentsAfter(isTest: boolean): Expression[] {
    if (this.accept("(")) return this.arguments();
    const starts = ["name", "string", "number"].includes(this.next.kind) || this.isAt("[", "{");
    return isTest && starts && !this.isAt("else", "or", "and") ? [this.#postfix(this.#primary())] : [];
  }

  #postfix(primary: Expression): Expression {
    let value = primary;
    while (this.isAt(".", "[", "(")) {
      const { text } = this.#take();
      if (text === "(") value = this.#node("call", value, [value, ...this.arguments()]);
      else if (text === "[") value = this.#subscript(value);
      else if (this.next.kind === "number") value = this.#node("item", value, [value, this.#primary()]);
      else value = this.#node("attribute", value, [value], this.word());
    }
    return value;
  }

  #subscript(target: Expression): Expression {
    const parts = [target];
    let isSlice = false;
    do {
      if (!this.isAt(":", "]")) parts.push(this.tuple());
      isSlice ||= this.isAt(":");
    } while (this.accept(":"));
    this.expect("]");
    return isSlice ? this.#node("operator", target, parts, ":") : this.#node("item", target, parts);
  }

  #primary(): Expression {
    const token = this.next;
    if (this.accept("[")) {
      const items = this.#itemsUntil("]", () => [this.expression()]);
      return this.#node("list", token, items);
    }
    if (this.accept("{")) {
      const pairs = this.#itemsUntil("}", () => this.#pair());
      return this.#node("dict", token, pairs);
    }
    if (this.accept("(")) {
      const parts = this.isAt(")") ? [] : [this.tuple()];
      this.expect(")");
      return this.#node("group", token, parts);
    }
    if (token.kind === "symbol" || token.kind === "end") throw this.#unexpected("a value");
    let { text } = this.#take();
    while (token.kind === "string" && this.next.kind === "string") text += this.#take().text;
    const value = constantOf(token.kind, text);
    if (token.kind === "name" && value === undefined) return this.#node("name", token, [], text);
    const constant = this.#node("constant", token, []);
    constant.value = value;
    return constant;
  }

  #pair(): Expression[] {
    const key = this.expression();
    this.expect(":");
    return [key, this.expression()];
  }

  #itemsUntil(closer: string, item: () => Expression[]): Expression[] {
    const parts: Expression[] = [];
    while (!this.accept(closer)) {
      parts.push(...item());
      if (!this.accept(",") && !this.isAt(closer)) throw this.#unexpected(`a comma or ${closer}`);
    }
    return parts;
  }

  #nested(read: () => Expression): Expression {
    this.#depth++;
    this.#limit(this.#depth, MAX_DEPTH);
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

  #node(kind: Expression["kind"], { start }: Span, parts: Expression[], name = ""): Expression {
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
