import { isMapping, type Value } from "../../base/value.ts";
import { unicodeEscape } from "../unicode-escape.ts";

/** Words that YAML 1.1 or 1.2 reads as a boolean or as null. */
const KEYWORD = /^(?:y|n|yes|no|on|off|true|false|null)$/i;
/** Starts with a letter, so it is no number, date or indicator, and holds nothing that ends a plain scalar. */
const PLAIN = /^[\p{L}_][\p{L}\p{N}_ .,;'"()/<>=!?$&*+@-]*(?<! )$/u;
const ENDS_FLOW_ITEM = /[,?]/;
/** Printable ASCII but the apostrophe: between two of those it needs no escapes. */
const NEATER_IN_APOSTROPHES = /^[ -&(-~]*$/;
/** What JSON leaves raw, but dbt's loader refuses or takes for a line break. */
const UNPRINTABLE = /[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g;

/**
 * A one-line scalar that YAML 1.1, which dbt reads, and YAML 1.2 both take for exactly this text.
 * Give `flow` for one that stands inside brackets or braces.
 */
export function yamlString(text: string, context: "block" | "flow" = "block"): string {
  const plain = PLAIN.test(text) && !KEYWORD.test(text) && !(context === "flow" && ENDS_FLOW_ITEM.test(text));
  if (plain) return text;
  if (NEATER_IN_APOSTROPHES.test(text) && /["\\]/.test(text)) return `'${text}'`;
  // A lone surrogate is no character, and dbt's loader refuses its escape.
  return JSON.stringify(text.replace(/\p{Surrogate}/gu, "\ufffd")).replace(UNPRINTABLE, unicodeEscape);
}

/** Any value on one line, such as `[a, b]` or `{ a: b }`. */
export function yamlInline(value: Value | readonly Value[], context: "block" | "flow" = "block"): string {
  if (typeof value === "string") return yamlString(value, context);
  if (Array.isArray(value)) return `[${value.map((item) => yamlInline(item, "flow")).join(", ")}]`;
  if (!isMapping(value)) return String(value);
  const pairs = Object.entries(value).map(([key, item]) => `${yamlString(key, "flow")}: ${yamlInline(item, "flow")}`);
  return pairs.length > 0 ? `{ ${pairs.join(", ")} }` : "{}";
}

/** The header and lines of a `|` scalar that is exactly this text. Undefined where the text needs escapes. */
export function yamlLiteral(text: string): [header: string, ...lines: string[]] | undefined {
  if (/^\s|\s\n$|[^\P{Cc}\n\t]|\p{Surrogate}/u.test(text) || text.search(UNPRINTABLE) >= 0) return undefined;
  return [text.endsWith("\n") ? "|" : "|-", ...text.replace(/\n$/, "").split("\n")];
}

/** A text as comment lines, without the margin that its lines share. */
export function yamlComment(text: string): string[] {
  const [first = "", ...rest] = text.trim().split(/\r\n?|[\n\u0085\u2028\u2029]/);
  const margin = rest.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return [first, ...rest.map((line) => line.slice(margin))].map((line) =>
    `# ${line.replace(/\p{Cc}/gu, " ").replace(UNPRINTABLE, " ")}`.trimEnd(),
  );
}
