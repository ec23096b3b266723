import { isMapping, type Mapping, mappingOf, own, type Value } from "../../base/value.ts";
import { hasJinja } from "../../syntax/jinja/write.ts";

const PLAIN_VAR =
  /\{\{\s*var\(\s*["']([\w.-]+)["']\s*(?:,\s*(?:default\s*=\s*)?('[^'\\]*'|"[^"\\]*"|-?\d+|[Tt]rue|[Ff]alse)\s*)?\)\s*(?:\|\s*as_bool\s*)?\}\}/g;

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
  const lookUp = (name = "", fallback?: string) => own(vars, name) ?? literal(fallback);
  const [first] = value.matchAll(PLAIN_VAR);
  if (first?.[0] === value) return lookUp(first[1], first[2]) ?? value;
  return value.replace(PLAIN_VAR, (call, name: string, fallback?: string) => {
    const found = lookUp(name, fallback);
    return typeof found === "string" || typeof found === "number" ? String(found) : call;
  });
}

function literal(text: string | undefined): Value | undefined {
  if (text === undefined) return undefined;
  if (/^["']/.test(text)) return text.slice(1, -1);
  return /^-?\d/.test(text) ? Number(text) : /^t/i.test(text);
}
