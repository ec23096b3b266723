const WIDTH = 150;

/**
 * JSON that Jinja renders as it stands, for `fromjson`. dbt parses such text much faster than a Jinja literal.
 * What is too long for one line gets a line for each item.
 */
export function jsonAsText(value: unknown, indent = ""): string {
  if (typeof value === "string") return JSON.stringify(value).replace(/\{(?=[{%#])/g, "\\u007b");
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const items = Array.isArray(value)
    ? value.map((item) => jsonAsText(item, inner))
    : Object.entries(value).flatMap(([key, item]) =>
        item === undefined ? [] : `${jsonAsText(key)}: ${jsonAsText(item, inner)}`,
      );
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const line = `${open}${items.join(", ")}${close}`;
  if (line.length <= WIDTH && !line.includes("\n")) return line;
  return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}
