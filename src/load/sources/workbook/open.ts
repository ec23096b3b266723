import { type Diagnostic, diagnostic, type Location } from "../../../base/diagnostics/diagnostic.ts";
import { count, listed } from "../../../base/words.ts";
import { WorkbookError } from "../../../syntax/xlsx/error.ts";
import { addressOf, type Cell, type Sheet, type SheetRow } from "../../../syntax/xlsx/sheet.ts";
import { readWorkbook } from "../../../syntax/xlsx/workbook.ts";
import { Unreadable } from "../unreadable.ts";
import { SAVE_AS_XLSX } from "./detect.ts";

const OTHER_FORMATS = {
  xlsb: ["is a binary .xlsb workbook", SAVE_AS_XLSX],
  ods: ["is an OpenDocument file (.ods)", SAVE_AS_XLSX],
  "no-workbook": ["is a zip file, but not an .xlsx workbook", "Unpack it, or export it as an Excel workbook (.xlsx)."],
} as const;

/** How many of a sheet's filled rows are searched for its header. */
export const HEADER_SEARCH = 100;

export async function openWorkbook(bytes: Buffer, file: string, isWanted = (_: string) => true): Promise<Sheet[]> {
  try {
    return await readWorkbook(bytes, isWanted);
  } catch (error) {
    throw error instanceof WorkbookError ? refusalFor(error, file) : error;
  }
}

function refusalFor({ kind, message }: WorkbookError, file: string): Unreadable {
  if (kind === "too-large") {
    const hint = "Copy the filled cells of the sheets that are needed into a new workbook.";
    return new Unreadable("file-too-large", `${file} ${message}.`, { file }, hint);
  }
  const repair = "Copy or download it again, or open it in Excel and save it under a new name.";
  const [problem, hint] = kind === "damaged" ? [message, repair] : OTHER_FORMATS[kind];
  return new Unreadable("unreadable-file", `${file} ${problem}.`, { file }, hint);
}

export function cellLocation(file: string, sheet: Sheet, row: number, column: number): Location {
  return { file, sheet: sheet.name, cell: addressOf({ row, column }), line: row, column };
}

/** Why a cell has no value to use, as the end of a sentence about it, and what to do. */
export function cellFault({ kind, text }: Cell): { problem: string; hint: string } | undefined {
  if (kind === "error") return { problem: `is the error ${text}`, hint: "Correct the formula, or type the value." };
  if (kind === "formula")
    return {
      problem: "is a formula that was saved without its result",
      hint: "Open the workbook in Excel or LibreOffice, recalculate it and save it. Or type the value.",
    };
  if (kind === "date")
    return { problem: `is the date ${text}`, hint: "Excel may have converted it. Type it again with ' in front." };
  return undefined;
}

/** A filter hides rows too, so they are read, as they are in a CSV export. */
export function hiddenRowsNote(file: string, sheet: Sheet, rows: readonly SheetRow[]): Diagnostic[] {
  const hidden = rows.filter(({ isHidden }) => isHidden).map(({ number }) => number);
  const [first] = hidden;
  if (first === undefined) return [];
  const message = `${count(hidden.length, "hidden row is", "hidden rows are")} read like the others: ${listed(hidden.map(String))}.`;
  const location = cellLocation(file, sheet, first, 1);
  return [diagnostic("hidden-in-workbook", message, location, "Delete a row that should not count.")];
}

/** People strike out what no longer applies, but that is only a format: a CSV export has those cells too. */
export function struckCellsWarning(
  file: string,
  sheet: Sheet,
  rows: readonly SheetRow[],
  columns: ReadonlySet<number | undefined>,
): Diagnostic[] {
  const struck = rows.flatMap(({ number: row, cells }) => {
    for (const [column, { isStruck }] of cells) if (isStruck && columns.has(column)) return { row, column };
    return [];
  });
  const [first] = struck;
  if (!first) return [];
  const numbers = listed(struck.map(({ row }) => String(row)));
  const message = `Text that is struck through is read like any other, in ${count(struck.length, "row")}: ${numbers}.`;
  const hint = "Delete what should not count, or remove the strikethrough.";
  return [diagnostic("check-in-workbook", message, cellLocation(file, sheet, first.row, first.column), hint)];
}

export function hiddenSheetNote(file: string, { name, isHidden }: Sheet): Diagnostic[] {
  const message = `The sheet ${name} is hidden, and is read like the others.`;
  return isHidden ? [diagnostic("hidden-in-workbook", message, { file, sheet: name })] : [];
}
