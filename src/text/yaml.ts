/** Words that YAML 1.1 or 1.2 reads as a boolean or as null. */
const KEYWORD = /^(?:y|n|yes|no|on|off|true|false|null)$/i;
/** Starts with a letter, so it is no number, date or indicator, and holds nothing that ends a plain scalar. */
const PLAIN = /^[\p{L}_][\p{L}\p{N}_ .,;'"()/<>=!?$&*+@-]*(?<! )$/u;
const ENDS_FLOW_ITEM = /[,?]/;
/** What JSON leaves raw, but dbt's loader refuses or takes for a line break. */
const UNPRINTABLE = /[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g;

/**
 * A one-line scalar that YAML 1.1, which dbt reads, and YAML 1.2 both take for exactly this text.
 * Give `flow` for one that stands inside brackets or braces.
 */
export function yamlString(text: string, context: "block" | "flow" = "block"): string {
  const plain = PLAIN.test(text) && !KEYWORD.test(text) && !(context === "flow" && ENDS_FLOW_ITEM.test(text));
  if (plain) return text;
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  // A lone surrogate is no character, and dbt's loader refuses its escape.
  return JSON.stringify(text.replace(/\p{Surrogate}/gu, "\ufffd")).replace(UNPRINTABLE, escaped);
}

/** `[a, b]`. */
export function yamlList(items: readonly string[]): string {
  return `[${items.map((item) => yamlString(item, "flow")).join(", ")}]`;
}
