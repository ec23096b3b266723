import type { Value } from "../../base/value.ts";

/** Each word in lower case, in upper case and capitalized. */
function spellings(words: string[], value: Value): [string, Value][] {
  const texts = words.flatMap((word) => [word, word.toUpperCase(), word.replace(/^./, (c) => c.toUpperCase())]);
  return texts.map((text) => [text, value]);
}

const WORDS = new Map([
  ...spellings(["true", "yes", "on"], true),
  ...spellings(["false", "no", "off"], false),
  ...spellings(["null", "~", ""], null),
]);

/**
 * The value of an unquoted scalar. Booleans are those of YAML 1.1, as in dbt; where the schema expects text, the config
 * reader restores the typed word. A number counts only if it prints as typed, so `010`, `1.10` and `2018_06` stay text.
 */
export function plainValue(text: string): Value {
  const word = text.length <= 5 ? WORDS.get(text) : undefined;
  if (word !== undefined) return word;
  return text.charCodeAt(0) <= 57 && /^-?\d/.test(text) && String(Number(text)) === text ? Number(text) : text;
}
