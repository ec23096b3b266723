/** A table's, column's or type's name. One cannot span lines. */
export function dbmlName(name: string): string {
  return `"${name.replace(/[\p{Cc}\u2028\u2029]/gu, " ").replace(/["\\]/g, "\\$&")}"`;
}

export function dbmlString(text: string): string {
  const escaped = text.replace(/\r\n?/g, "\n").trimEnd().replace(/['\\]/g, "\\$&");
  return escaped.includes("\n") ? `'''${escaped}'''` : `'${escaped}'`;
}
