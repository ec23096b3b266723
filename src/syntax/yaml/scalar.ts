import type { Value } from "../../base/value.ts";

const spellings = (words: string[], value: Value) =>
  words.flatMap((word) =>
    [word, word.toUpperCase(), word.replace(/^./, (c) => c.toUpperCase())].map((text): [string, Value] => [
      text,
      value,
    ]),
  );

const WORDS = new Map([
  ...spellings(["true", "yes", "on"], true),
  ...spellings(["false", "no", "off"], false),
  ...spellings(["null", "~", ""], null),
]);

/**
 * The value of an unquoted scalar. Booleans are dbt's (YAML 1.1); where the schema wants text, it takes the typed
 * word back. A number is one only if it prints as typed, so `010`, `1.10` and `2018_06` stay names.
 */
export function plainValue(text: string): Value {
  const word = text.length <= 5 ? WORDS.get(text) : undefined;
  if (word !== undefined) return word;
  return text.charCodeAt(0) <= 57 && /^-?\d/.test(text) && String(Number(text)) === text ? Number(text) : text;
}
