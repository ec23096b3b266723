import { Attributes, type DescribedColumn, describedColumn } from "../attributes.ts";
import type { Options, SourceColumn } from "../table.ts";
import { expression } from "./expression.ts";
import type { Tokens } from "./tokens.ts";

const TYPE_WORDS = ["PRECISION", "VARYING", "UNSIGNED", "WITH", "WITHOUT", "LOCAL", "TIME", "ZONE", "RAW"];
const MODIFIERS = ["NOT", "NULL", "PRIMARY", "UNIQUE", "IDENTITY", "DEFAULT", "AS", "EXPRESSION"] as const;

export interface TypedColumn extends DescribedColumn {
  typed: string;
}

/** `Name TYPE(size) modifiers [options]`. A modifier takes precedence over an option. */
export function column(tokens: Tokens): TypedColumn {
  const at = tokens.place();
  const name = tokens.name("a column's name").join(".");
  const typed = tokens.at("AS") ? "" : typeText(tokens, name);
  const facts: Partial<SourceColumn> = {};
  const keys: Pick<DescribedColumn, "isPrimary" | "isUnique"> = {};
  let options: Options = tokens.options();
  for (let word = tokens.accept(...MODIFIERS); word; word = tokens.accept(...MODIFIERS)) {
    if (word === "NOT") tokens.expect("NULL");
    if (word === "PRIMARY") tokens.expect("KEY");
    if (word === "EXPRESSION" || word === "DEFAULT") tokens.accept(":");
    if (word === "NOT" || word === "NULL") facts.nullable = word === "NULL";
    else if (word === "PRIMARY") keys.isPrimary = true;
    else if (word === "UNIQUE") keys.isUnique = true;
    else if (word === "IDENTITY") facts.identity = identity(tokens);
    else facts[word === "DEFAULT" ? "default" : "expression"] = tokens.written(() => expression(tokens));
    options = { ...options, ...tokens.options() };
  }
  if (tokens.next.kind === "word")
    tokens.fail('NULL, NOT NULL, PRIMARY KEY, UNIQUE, IDENTITY, DEFAULT, "[", "," or "}"');
  const described = describedColumn(name, typed, new Attributes(options, name, at));
  return { ...described, ...keys, typed, column: { ...described.column, ...facts } };
}

function typeText(tokens: Tokens, column: string): string {
  if (tokens.at(...MODIFIERS)) tokens.fail(`the type of ${column}`);
  let text = tokens.name(`the type of ${column}`).join(".");
  while (tokens.at("(", ...TYPE_WORDS)) text += tokens.accept("(") ? sizes(tokens) : ` ${tokens.advance().text}`;
  return text;
}

function sizes(tokens: Tokens): string {
  const first = tokens.accept("MAX", "*") ?? tokens.number();
  tokens.accept("CHAR", "BYTE");
  const second = tokens.accept(",") ? `,${tokens.number()}` : "";
  tokens.expect(")");
  return `(${first}${second})`;
}

function identity(tokens: Tokens): SourceColumn["identity"] {
  if (!tokens.accept("(")) return { seed: "1", increment: "1" };
  const seed = tokens.number();
  const increment = tokens.accept(",") ? tokens.number() : "1";
  tokens.expect(")");
  return { seed, increment };
}
