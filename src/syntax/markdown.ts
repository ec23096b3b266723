/** An underscore inside a word starts no emphasis, so names such as `hub_customer` stay readable. */
const MARKUP = /[\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** Text that shows as it is inside a line or a table cell, and that mentions no person or issue. */
export function markdownText(text: string): string {
  return text
    .replace(/[\p{Cc}\u2028\u2029]+/gu, " ")
    .replace(/[&<>]/g, (character) => ENTITIES[character] ?? character)
    .replace(MARKUP, "\\$&")
    .replace(/@(?=\w)|#(?=\d)/g, "$&&#8203;");
}
