import { unicodeEscape } from "../syntax/unicode-escape.ts";

/** A variable as metadv writes it: text as it is, and lists and mappings as Python's JSON, which Jinja reads too. */
export function variableText(value: unknown): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (value === null || value === undefined) return "None";
  return typeof value === "object" ? json(value) : String(value);
}

function json(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(json).join(", ")}]`;
  if (typeof value === "object" && value !== null) {
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return `{${entries.map(([key, item]) => `${json(key)}: ${json(item)}`).join(", ")}}`;
  }
  return JSON.stringify(value ?? null).replace(/[\u007f-\uffff]/g, unicodeEscape);
}
