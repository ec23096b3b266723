import { JinjaError, orJinjaError } from "./error.ts";
import type { Expression } from "./expression.ts";
import { ExpressionParser } from "./expression-parser.ts";
import { lex, type Prose, type Span, type Tag } from "./lexer.ts";

export type Node = Prose | Output | Statement;

interface Output extends Span {
  kind: "output";
  expression: Expression;
}

/** A `{% tag %}`. That of a block spans the block, whose `else` and `elif` tags are nodes of its body. */
export interface Statement extends Span {
  kind: "statement";
  name: string;
  /** The variables that the tag sets. */
  targets: string[];
  expressions: Expression[];
  body?: Node[];
  /** Whether it is a `set` block whose text goes through a filter. */
  isFiltered?: boolean;
}

const MAX_DEPTH = 50;

/** Jinja's and dbt's other tags that have an end tag. */
const BLOCKS = new Set(["call", "macro", "filter", "with", "block", "materialization", "snapshot", "test", "docs"]);

export function parseTemplate(source: string): Node[] | JinjaError {
  return orJinjaError(() => parseNodes(source));
}

function parseNodes(source: string): Node[] {
  const top: Node[] = [];
  const open: Statement[] = [];
  for (const piece of lex(source)) {
    if (piece.kind === "unclosed") throw new JinjaError(`this ${piece.opener} is never closed`, piece.start);
    const node = "tokens" in piece ? parseTag(piece) : piece;
    const block = open.at(-1);
    if (node.kind === "statement" && node.name.startsWith("end")) {
      if (!block || node.name !== `end${block.name}`)
        throw new JinjaError(`this ${node.name} ends nothing`, node.start);
      block.end = node.end;
      open.pop();
      continue;
    }
    if (node.kind === "statement" && /^el(se|if)$/.test(node.name) && block?.name !== "if" && block?.name !== "for")
      throw new JinjaError(`this ${node.name} belongs to no if`, node.start);
    (block?.body ?? top).push(node);
    if (node.kind === "statement" && node.body) open.push(node);
    if (open.length > MAX_DEPTH) throw new JinjaError("its blocks nest too deeply", node.start, false);
  }
  const unclosed = open.at(-1);
  if (unclosed) throw new JinjaError(`this ${unclosed.name} has no end${unclosed.name}`, unclosed.start);
  return top;
}

/** These nodes and all those inside them, in the order of the text. */
export function flattened(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node) => (node.kind === "statement" && node.body ? [node, ...flattened(node.body)] : node));
}

export function isText(node: Node): node is Prose & { kind: "text" | "raw" } {
  return node.kind === "text" || node.kind === "raw";
}

export function expressionsOf(node: Node): Expression[] {
  if (node.kind === "output") return [node.expression];
  return node.kind === "statement" ? node.expressions : [];
}

/** Throws a `JinjaError`. */
export function parseTag({ kind, tokens, start, end }: Tag): Output | Statement {
  const parser = new ExpressionParser(tokens);
  const node: Output | Statement =
    kind === "{{"
      ? { kind: "output", expression: parser.tuple(), start, end }
      : { kind: "statement", targets: [], expressions: [], start, end, ...statement(parser) };
  parser.expectEnd();
  return node;
}

function statement(parser: ExpressionParser): Partial<Statement> & { name: string } {
  const name = parser.word();
  switch (name) {
    case "set":
      return { name, ...assignment(parser) };
    case "for":
      return { name, ...loop(parser), body: [] };
    case "if":
      return { name, expressions: [parser.tuple()], body: [] };
    case "elif":
    case "do":
      return { name, expressions: [parser.tuple()] };
    default:
      return { name, expressions: remainder(parser), body: BLOCKS.has(name) ? [] : undefined };
  }
}

/** The expressions in a tag whose exact grammar nothing needs. */
function remainder(parser: ExpressionParser): Expression[] {
  const expressions: Expression[] = [];
  while (parser.next.kind !== "end") {
    if (!parser.accept(",") && !parser.accept("=")) expressions.push(parser.expression());
  }
  return expressions;
}

function assignment(parser: ExpressionParser): Partial<Statement> {
  const targets = names(parser);
  if (parser.accept("|")) return { targets, expressions: remainder(parser), body: [], isFiltered: true };
  // A namespace's attribute is set in place, so no variable changes.
  const ofNamespace = parser.accept(".") && parser.word();
  const value = parser.accept("=") ? { expressions: [parser.tuple()] } : { body: [] };
  return { targets: ofNamespace ? [] : targets, ...value };
}

function loop(parser: ExpressionParser): Partial<Statement> {
  const bracketed = parser.accept("(");
  const targets = [...names(parser), "loop"];
  if (bracketed) parser.expect(")");
  parser.expect("in");
  const items = parser.tuple(() => parser.unconditional());
  return { targets, expressions: parser.accept("if") ? [items, parser.expression()] : [items] };
}

function names(parser: ExpressionParser): string[] {
  const found = [parser.word()];
  while (parser.accept(",")) found.push(parser.word());
  return found;
}
