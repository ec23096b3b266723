import { formatValue } from "hucre";
import type { CellValue, Cell as LibraryCell } from "hucre/xlsx";
import { cached } from "../../base/collections.ts";
import { visibleText } from "../../base/words.ts";
import type { CellOrigin } from "./packed-sheet.ts";
import type { Cell } from "./sheet.ts";

/** A cell as hucre has read it. `details` are absent for a plain value without a style. */
export interface ReadCell {
  value: CellValue;
  details: LibraryCell | undefined;
}

/** The day on which hucre puts a time without a date. */
const DAY_ZERO = "1899-12-31";
const FIRST_MOMENT = Date.parse(DAY_ZERO);
const LAST_MOMENT = Date.parse("9999-12-31T23:59:59Z");

/** openpyxl stores no result, and XlsxWriter a 0 in its place. An empty text is a result. */
export function lacksResult({ hasFormula, hasValue, type }: CellOrigin, value: CellValue, isUncalculated: boolean) {
  if (!hasFormula || type === "str" || type === "inlineStr") return false;
  return !hasValue || (value === 0 && isUncalculated);
}

export function shownCell({ value, details }: ReadCell, { type }: CellOrigin): Cell {
  if (value instanceof Date) return dateCell(value);
  if (typeof value === "number") return { kind: "text", text: numberText(value, details?.style?.numFmt) };
  if (typeof value === "boolean") return { kind: "text", text: value ? "TRUE" : "FALSE" };
  const text = visibleText(String(value).normalize());
  // The strict form of the format stores a date as in ISO 8601, which hucre takes for a text.
  if (type === "d") return { kind: "date", text: text.replace(/T00:00:00(\.0+)?Z?$/, "") };
  return { kind: details?.type === "error" ? "error" : "text", text };
}

export function isStruck({ details }: ReadCell): boolean {
  if (details?.style?.font?.strikethrough) return true;
  return details?.richText !== undefined && hasStruckRun(details.richText);
}

/** Any number of cells may share one rich text. */
const hasStruckRun = cached((runs: NonNullable<LibraryCell["richText"]>) =>
  runs.some(({ font }) => font?.strikethrough),
);

/** A format that starts with a text or with padding makes a code of a number, as `000` makes 007. Others only adorn it. */
const CODE_FORMAT = /^(?:\[[^\]]*\])*(?:"[^"]*"|\\.|[A-Z](?=[A-Z]*0)|0)+0/;

/** Excel shows 15 digits, so a sum that is stored as 9.999999999999998 is 10. */
function numberText(value: number, format = ""): string {
  if (CODE_FORMAT.test(format)) return visibleText(formatValue(value, format));
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
}

function dateCell(value: Date): Cell {
  const rounded = Math.round(value.getTime() / 1000) * 1000;
  // This is how Excel shows a number that is out of range for its date format.
  if (!(rounded >= FIRST_MOMENT && rounded <= LAST_MOMENT)) return { kind: "error", text: "#####" };
  const moment = new Date(rounded).toISOString();
  const [date, time] = [moment.slice(0, 10), moment.slice(11, 19)];
  if (date === DAY_ZERO) return { kind: "date", text: time };
  return { kind: "date", text: time === "00:00:00" ? date : `${date} ${time}` };
}
