/** One UTF-16 code unit as `\uXXXX`, which JSON, YAML and Jinja all read. */
export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
