import { unicodeEscape } from "./unicode-escape.ts";

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;
const NEEDS_CARE = /[@*]|[^\n -~]/;

export function tsString(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, unicodeEscape);
}

/** The name of a property where it is declared. A reserved word needs no quotes there. */
export function tsProperty(name: string): string {
  return IDENTIFIER.test(name) ? name : tsString(name);
}

/** Words as the name of a type: `OrderLine`. */
export function tsTypeName(words: readonly string[]): string {
  const joined = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
  const name = joined.replace(/\P{ID_Continue}/gu, "");
  return /^\p{ID_Start}/u.test(name) ? name : `Table${name}`;
}

/** A doc block in which the text stays text: it neither ends the block nor starts a tag. */
export function tsDoc(text: string, indent = ""): string {
  const lines = NEEDS_CARE.test(text) ? safeLines(text) : text.split("\n");
  if (lines.length === 1) return `/** ${lines[0]} */`;
  return ["/**", ...lines.map((line) => `${indent} * ${line}`.trimEnd()), `${indent} */`].join("\n");
}

function safeLines(text: string): string[] {
  const safe = text.replaceAll("*/", "*\\/").replace(/(?<=^|[\s{*/])@/g, "\\@");
  return safe.split(/\r\n?|[\n\u2028\u2029]/).map((line) => line.replace(/\p{Cc}/gu, " "));
}
