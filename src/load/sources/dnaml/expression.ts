// An expression is checked and kept as it was written. Nothing evaluates it, so its operators need no precedence.
import type { Tokens } from "./tokens.ts";

const ARITHMETIC = ["+", "-", "*", "/", "%", "&", "|", "^", "||", "<<", ">>"];
const COMPARISONS = ["=", "==", "<>", "!=", "<", "<=", ">", ">="];
const WORDS = ["LIKE", "IN", "BETWEEN"];

export function expression(tokens: Tokens): void {
  do term(tokens);
  while (operator(tokens));
}

/** One side of a comparison. It gives the parts of the name, if the side is nothing but a name. */
export function term(tokens: Tokens): string[] | undefined {
  let name = operand(tokens);
  while (tokens.accept(...ARITHMETIC)) {
    operand(tokens);
    name = undefined;
  }
  return name;
}

/** Takes a comparison or a logical operator. A column's NOT NULL, which may follow, is not one. */
export function operator(tokens: Tokens): string | undefined {
  if (tokens.at("NOT") && WORDS.includes(tokens.afterNext.symbol))
    return `${tokens.accept("NOT")} ${tokens.accept(...WORDS)}`;
  return tokens.accept(...COMPARISONS, ...WORDS, "IS", "AND", "OR");
}

function operand(tokens: Tokens): string[] | undefined {
  let signed = false;
  while (tokens.accept("NOT", "+", "-", "~", "!")) signed = true;
  const { kind, symbol, end } = tokens.next;
  // N'text' is how SQL Server writes a Unicode text.
  const isNational = symbol === "N" && tokens.afterNext.kind === "string" && tokens.afterNext.start === end;
  if (isNational) tokens.advance();
  if (isNational || kind === "string" || kind === "number" || tokens.at("NULL", "TRUE", "FALSE")) {
    tokens.advance();
    return undefined;
  }
  const name = tokens.at("(") ? undefined : tokens.name("a name, a text, a number or a parenthesis");
  if (!tokens.accept("(")) return signed ? undefined : name;
  tokens.nested(() => {
    if (name && tokens.at(")")) return;
    do expression(tokens);
    while (tokens.accept(",", "AS"));
  });
  tokens.expect(")", 'an operator, "," or ")"');
  return undefined;
}
