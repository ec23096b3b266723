import type { Location } from "../../base/diagnostics/diagnostic.ts";
import { Unreadable } from "./unreadable.ts";

/** What a value is, and where it stands. Worked out only for a message. */
export type Subject = [name: string, location: Location];

const YES = /^(y|yes|true|t|1([.,]0+)?|x|wahr|ja|vrai|oui)$/i;
const NO = /^(n|no|false|f|0([.,]0+)?|falsch|nein|faux|non)$/i;

/** A flag in any of its spellings. Undefined where it is empty. */
export function flagIn(text: string | undefined, subject: () => Subject): boolean | undefined {
  if (!text) return undefined;
  if (YES.test(text)) return true;
  if (NO.test(text)) return false;
  const [field, at] = subject();
  const message = `${field} is ${JSON.stringify(text)}, which is neither yes nor no.`;
  throw new Unreadable("invalid-source-file", message, at, "Write Y or N, YES or NO, true or false, or 1 or 0.");
}

/** A whole number, also as a spreadsheet writes it: `10.0`, `4,000`. No size has a fraction, so neither is ambiguous. */
export function numberIn(text: string | undefined, subject: () => Subject): number | undefined {
  if (text && /^[+-]?\d+$/.test(text)) return Number(text);
  if (!text || /^(max|\*|-)$/i.test(text)) return undefined;
  if (/^[+-]?\d+\.000$/.test(text)) {
    const [field, at] = subject();
    const message = `${field} is ${text}, which may mean ${Number(text)} or ${Number(text) * 1000}.`;
    throw new Unreadable("ambiguous-source-file", message, at, "Export whole numbers without separators.");
  }
  const digits = text.replace(/\u2212/, "-").replace(/(?<=\d)[,.'’\s](?=\d{3}(?!\d))/g, "");
  const number = Number(digits.replace(",", "."));
  if (Number.isInteger(number)) return number;
  const [field, at] = subject();
  const message = `${field} is ${JSON.stringify(text)}, which is not a whole number.`;
  throw new Unreadable("invalid-source-file", message, at, "Correct the value, or leave it empty.");
}

/** What all spellings of a field's name have in common: `Table Name` is `TABLE_NAME`. */
export function fieldId(name: string): string {
  return name.toUpperCase().replace(/[^A-Z0-9]/g, "");
}

/** A comment with one kind of line break. Undefined where it is empty. */
export function commentIn(text: string | undefined): string | undefined {
  return text?.replace(/\r\n?/g, "\n").replaceAll("\0", "").trim() || undefined;
}
