import type { Constraint, ForeignKey, Options, TableName } from "../table.ts";
import { expression, operator, term } from "./expression.ts";
import type { Tokens } from "./tokens.ts";

type Rules = Required<Pick<ForeignKey, "columns" | "targetColumns" | "conditions" | "remarks" | "options">>;

/** `Reference NAME FOREIGNOBJECT:a PRIMARYOBJECT:b [options] { rules }`, in either order of the two objects. */
export function reference(tokens: Tokens, shared: Options): Constraint {
  const locate = tokens.place();
  tokens.expect("REFERENCE", 'REFERENCE or "}"');
  const name = tokens.at("FOREIGNOBJECT", "PRIMARYOBJECT") ? undefined : tokens.name("the reference's name").join(".");
  const early = tokens.options();
  const primaryFirst = tokens.at("PRIMARYOBJECT") ? object(tokens, "PRIMARYOBJECT") : undefined;
  const table = object(tokens, "FOREIGNOBJECT");
  const target = primaryFirst ?? object(tokens, "PRIMARYOBJECT");
  const options = { ...shared, ...early, ...tokens.options() };
  const rules: Rules = { columns: [], targetColumns: [], conditions: [], remarks: [], options };
  if (tokens.at("{")) tokens.block(() => rule(tokens, rules, table, target), true);
  return { kind: "foreign", name, table, target, ...rules, locate };
}

function object(tokens: Tokens, keyword: string): TableName {
  tokens.expect(keyword);
  tokens.expect(":");
  const parts = tokens.name("a table's name");
  tokens.accept(",");
  return { name: parts.at(-1) ?? "", schema: parts.slice(0, -1).join(".") || undefined };
}

function rule(tokens: Tokens, rules: Rules, table: TableName, target: TableName): void {
  let pair: (string[] | undefined)[] = [];
  const text = tokens.written(() => {
    const left = term(tokens);
    const compares = operator(tokens) ?? tokens.fail('a comparison such as "=" or BETWEEN');
    const right = term(tokens);
    if (compares.endsWith("BETWEEN") && !tokens.at("AND")) tokens.fail("AND");
    if (operator(tokens)) expression(tokens);
    else if (compares === "=" || compares === "==") pair = [left, right];
  });
  const options = tokens.options();
  if (tokens.accept("EXPRESSION")) {
    tokens.accept(":");
    rules.remarks.push(
      tokens.next.kind === "string" ? tokens.advance().text : tokens.written(() => expression(tokens)),
    );
  }
  for (const [key, value] of Object.entries({ ...options, ...tokens.options() }))
    rules.options[`${text}: ${key}`] = value;
  const [left, right] = pair;
  if (!left || !right) {
    rules.conditions.push(text);
    return;
  }
  const isSwapped = table.name !== target.name && (left.at(-2) === target.name || right.at(-2) === table.name);
  const [own = "", theirs = ""] = (isSwapped ? [right, left] : [left, right]).map((parts) => parts.at(-1));
  if (rules.columns.some((column, i) => column === own && rules.targetColumns[i] === theirs)) return;
  rules.columns.push(own);
  rules.targetColumns.push(theirs);
}
