import { cachedOnce } from "../../../base/collections.ts";
import type { Path } from "../../../base/diagnostics/place.ts";
import { isPlainName, isQuotedName } from "../../../syntax/sql/names.ts";
import type { Model } from "../../../vault/model.ts";
import type { Operand } from "../../../vault/table.ts";

export interface TypedName {
  name: string;
  path: Path;
}

/** Words that make `A B` an expression, not a name with a space. */
const SQL_WORDS =
  /(^|\s)(case|when|is|not|null|and|or|like|ilike|between|interval|collate|distinct|select|div|mod|asc|desc|\d+)(\s|$)|^(date|time|timestamp) \W/i;
const NAMES_WITH_COMMAS = /^[\p{L}\p{N}_]+\s*(,\s*[\p{L}\p{N}_]*\s*)+$/u;
const WORDS = /^[\p{L}_][\p{L}\p{N}_]*( +[\p{L}\p{N}_]+)+$/u;

/** Every column name that a model pastes into its SQL without quotes. */
export const pastedNames = cachedOnce<Model, void, readonly TypedName[]>(namesOf);

function namesOf({ table }: Model): TypedName[] {
  const names: TypedName[] = [...table.columns];
  for (const { reads } of table.inputs) for (const read of reads) names.push(read);
  for (const { operands, path, hash } of table.formulas) {
    if (hash?.excludes) continue;
    for (const operand of operands) if (isMeantAsName(operand)) names.push({ name: operand.text, path });
  }
  return names;
}

function isMeantAsName({ kind, text, escaped }: Operand): boolean {
  if (kind === "column") return !escaped;
  return kind === "sql" && (NAMES_WITH_COMMAS.test(text) || (WORDS.test(text) && !SQL_WORDS.test(text)));
}

export function holdsComma(name: string): boolean {
  return name.includes(",") && NAMES_WITH_COMMAS.test(name);
}

/**
 * Whether a text is one name. Other rules skip any other text, since `unescaped-name` or `comma-in-name` reports it.
 */
export function isOneName(text: string): boolean {
  return isPlainName(text) || isQuotedName(text);
}

export function holdsSpace(name: string): boolean {
  return name.includes(" ") && WORDS.test(name);
}
