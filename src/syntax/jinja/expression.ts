import type { Span } from "./lexer.ts";

export interface Expression extends Span {
  kind:
    | "constant"
    | "name"
    | "group"
    | "tuple"
    | "list"
    | "dict"
    | "attribute"
    | "item"
    | "call"
    | "filter"
    | "operator";
  /** Of the variable, attribute, filter or operator. */
  name: string;
  /** Of a constant. Absent for a number that JavaScript would print otherwise, such as `1.0`. */
  value?: string | number | boolean | null;
  /** Its parts, in the order of the text. A dict's keys and values alternate; a call starts with its callee. */
  parts: Expression[];
  /** How many levels it has, which is bounded since they are walked by recursion. */
  height: number;
  /** Where it is an argument: its keyword, `*` or `**`. */
  label?: string;
}

/** The number that a text spells, if JavaScript and Python both print it that way. */
export function exactNumber(text: string): number | undefined {
  return /^-?\d{1,15}(\.\d+)?$/.test(text) && String(Number(text)) === text ? Number(text) : undefined;
}

/** An expression and all those inside it. */
export function within(expression: Expression, found: Expression[] = []): Expression[] {
  found.push(expression);
  for (const part of expression.parts) within(part, found);
  return found;
}

/** The name of what a call calls, such as `config` or `automate_dv.hub`. */
export function calleeOf({ kind, parts: [callee] }: Expression): string | undefined {
  if (kind !== "call" || !callee) return undefined;
  const [owner, key] = callee.parts;
  if (callee.kind === "name") return callee.name;
  if (owner?.kind !== "name") return undefined;
  if (callee.kind === "item" && typeof key?.value === "string") return `${owner.name}.${key.value}`;
  return callee.kind === "attribute" ? `${owner.name}.${callee.name}` : undefined;
}

/** A call's argument, whether it is passed by position or by keyword. */
export function argumentOf(
  { parts: [, ...given] }: Expression,
  position: number,
  keyword: string,
): Expression | undefined {
  return given.find(({ label }) => label === keyword) ?? given.filter(({ label }) => label === undefined)[position];
}

/** The text of a string literal. */
export function literalText(expression: Expression | undefined): string | undefined {
  return typeof expression?.value === "string" ? expression.value : undefined;
}

/** The model in `ref('model')` or `ref('project', 'model')`, unless an expression gives its name. */
export function referredModel({ parts: [, ...given] }: Expression): string | undefined {
  return literalText(given.findLast(({ label }) => label === undefined));
}
