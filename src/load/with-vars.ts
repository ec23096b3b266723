import { isMapping, type Mapping, mappingOf, own, type Value } from "../base/value.ts";
import type { Expression } from "../syntax/jinja/expression.ts";
import { argumentOf, calleeOf, literalText } from "../syntax/jinja/expression.ts";
import { allExpressions, hasJinja, replaceOutputs, wholeExpression } from "../syntax/jinja/search.ts";

/** A value with its plain `{{ var(…) }}` calls filled in, as dbt would without `--vars`. */
export function withVars(value: Value, vars: Mapping): Value {
  if (Array.isArray(value)) return value.map((item) => withVars(item, vars));
  if (isMapping(value)) {
    const entries = Object.entries(value).map(
      ([key, item]) => [String(withVars(key, vars)), withVars(item, vars)] as const,
    );
    return mappingOf(new Map(entries));
  }
  if (typeof value !== "string" || !hasJinja(value)) return value;
  const isWhole = wholeExpression(value) !== undefined;
  const [whole] = isWhole ? allExpressions(value) : [];
  if (whole) return valueOfVar(whole, vars) ?? value;
  return replaceOutputs(value, (expression) => {
    const found = valueOfVar(expression, vars);
    return typeof found === "string" || typeof found === "number" ? String(found) : undefined;
  });
}

function valueOfVar(expression: Expression, vars: Mapping): Value | undefined {
  const isCast = expression.kind === "filter" && expression.name === "as_bool";
  const call = isCast ? expression.parts[0] : expression;
  if (!call || calleeOf(call) !== "var") return undefined;
  const name = literalText(argumentOf(call, 0, "name"));
  return name === undefined ? undefined : (own(vars, name) ?? argumentOf(call, 1, "default")?.value ?? undefined);
}
