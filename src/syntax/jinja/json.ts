const WIDTH = 150;

/**
 * JSON that Jinja renders as it stands, for `fromjson`. dbt parses such text much faster than a Jinja literal.
 * What is too long for one line gets a line for each item. `omits` picks the values whose keys are left out.
 */
export function jsonAsText(
  value: unknown,
  omits = (item: unknown): boolean => item === undefined,
  indent = "",
): string {
  if (typeof value === "string") return jsonString(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const items = Array.isArray(value)
    ? value.map((item) => jsonAsText(item, omits, inner))
    : Object.entries(value)
        .filter(([, item]) => !omits(item))
        .map(([key, item]) => `${jsonString(key)}: ${jsonAsText(item, omits, inner)}`);
  const [open, close] = Array.isArray(value) ? ["[", "]"] : ["{", "}"];
  const width = items.reduce((sum, item) => sum + item.length + ", ".length, 0);
  if (width <= WIDTH && !items.some((item) => item.includes("\n"))) return `${open}${items.join(", ")}${close}`;
  return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}

function jsonString(text: string): string {
  return /^[\w -]*$/.test(text) ? `"${text}"` : JSON.stringify(text).replace(/\{(?=[{%#])/g, "\\u007b");
}
