import { nearMiss } from "../../base/diagnostics/suggest.ts";
import { listed } from "../../base/words.ts";
import type { Sheet, SheetRow } from "../../syntax/xlsx/sheet.ts";
import { Unreadable } from "../sources/unreadable.ts";
import { fieldId } from "../sources/values.ts";
import {
  cellLocation,
  HEADER_SEARCH,
  hiddenRowsNote,
  hiddenSheetNote,
  struckCellsWarning,
} from "../sources/workbook/open.ts";
import { type Findings, refuse } from "./findings.ts";
import { type Field, type FieldSpec, fieldsOf, SHEET_NAMES, type SheetName } from "./format.ts";
import { Row, type SheetLayout } from "./row.ts";

/** These say nothing by themselves, and people fill them down beyond the last row. */
const ASIDE: readonly Field[] = ["notes", "group", "order", "isPrimary", "tracking", "effectivity"];

/** The rows of each of TurboVault's sheets. A sheet whose structure is unclear stops the import. */
export function readSheets(sheets: readonly Sheet[], file: string, findings: Findings): Map<SheetName, Row[]> {
  const known = new Map<SheetName, Sheet>();
  for (const sheet of sheets.filter(({ rows }) => rows.length > 0)) {
    const name = SHEET_NAMES.find((usual) => fieldId(usual) === fieldId(sheet.name).replace(/S$/, ""));
    const earlier = name && known.get(name);
    if (earlier)
      refuse(
        `The sheets ${earlier.name} and ${sheet.name} are both ${name}`,
        { file, sheet: sheet.name },
        "Rename one.",
      );
    if (name) known.set(name, sheet);
    else leaveSheet(sheet, file, findings);
  }
  if (!known.has("source_data")) {
    const message = `${file} has no filled sheet source_data, so it is not a TurboVault workbook. Its sheets: ${listed(sheets.map(({ name }) => name))}.`;
    throw new Unreadable("unknown-format", message, { file }, "For a data dictionary, use dbtv-gen init --from.");
  }
  return new Map([...known].map(([name, sheet]) => [name, rowsOf(name, sheet, file, findings)]));
}

function leaveSheet({ name, rows }: Sheet, file: string, findings: Findings): void {
  const left = { name: `The sheet ${name}`, reason: "TurboVault has no sheet of this name", at: { file, sheet: name } };
  const hasMappings = rows
    .slice(0, HEADER_SEARCH)
    .some(({ cells }) => [...cells.values()].some(({ text }) => /[_ ]identifier$/i.test(text)));
  if (hasMappings) findings.leave(left, `To import it, give it one of these names: ${SHEET_NAMES.join(", ")}.`);
  else findings.leave(left, undefined, "unused-in-workbook");
}

function rowsOf(name: SheetName, sheet: Sheet, file: string, findings: Findings): Row[] {
  const specs = fieldsOf(name);
  const header = headerOf(sheet, specs);
  if (!header) {
    const required = specs.filter(({ isRequired }) => isRequired).map(({ headers }) => headers[0] ?? "");
    refuse("This sheet has no header", { file, sheet: sheet.name }, `Add a row with ${listed(required)}.`);
  }
  const body = sheet.rows.filter((row) => row.number > header.number && !repeats(row, header));
  if (body.length === 0) return [];
  const layout: SheetLayout = { file, sheet, fields: locateFields(specs, header, sheet, file) };
  findings.diagnostics.push(...hiddenSheetNote(file, sheet), ...hiddenRowsNote(file, sheet, body));
  leaveOtherColumns(layout, header, body, findings);
  const telling = new Set([...layout.fields].flatMap(([field, { column }]) => (ASIDE.includes(field) ? [] : column)));
  findings.diagnostics.push(...struckCellsWarning(file, sheet, body, telling));
  const remarks = body.filter((row) => isRemark(row, telling));
  const [first] = remarks;
  if (first) {
    const rows = `${remarks.length > 1 ? "The text of rows" : "Row"} ${listed(remarks.map(({ number }) => `${number}`))}`;
    const at = cellLocation(file, sheet, first.number, [...first.cells.keys()][0] ?? 1);
    findings.leave({ name: rows, reason: "it is only a remark", at }, undefined, "unused-in-workbook");
  }
  return body.filter((row) => !isRemark(row, telling)).map((row) => new Row(layout, row));
}

/** A title or a legend may name one header too, so the row with the most is taken. */
function headerOf({ rows }: Sheet, specs: readonly FieldSpec[]): SheetRow | undefined {
  const known = new Set(specs.flatMap(({ headers }) => headers.map(fieldId)));
  const scored = rows.slice(0, HEADER_SEARCH).map((row) => ({
    row,
    score: [...row.cells.values()].filter(({ text }) => known.has(fieldId(text))).length,
  }));
  return scored.filter(({ score }) => score > 1).sort((a, b) => b.score - a.score)[0]?.row;
}

function repeats({ cells }: SheetRow, header: SheetRow): boolean {
  return [...cells].every(([column, { text }]) => header.cells.get(column)?.text === text);
}

/** A row with nothing in the sheet's fields, or with only a heading in its first column. */
function isRemark({ cells }: SheetRow, fieldColumns: ReadonlySet<number | undefined>): boolean {
  const filled = [...cells.keys()].filter((column) => fieldColumns.has(column));
  return filled.length === 0 || (cells.size === 1 && /\s/.test(cells.get(1)?.text ?? ""));
}

function locateFields(
  specs: readonly FieldSpec[],
  header: SheetRow,
  sheet: Sheet,
  file: string,
): SheetLayout["fields"] {
  const cells = [...header.cells].map(([column, { text }]) => ({ column, header: text, id: fieldId(text) }));
  const at = (column: number) => cellLocation(file, sheet, header.number, column);
  return new Map(
    specs.map(({ field, headers, isRequired }) => {
      const [usual = ""] = headers;
      const matches = headers.map((name) => cells.filter(({ id }) => id === fieldId(name)));
      const [found, again] = matches.find(({ length }) => length > 0) ?? [];
      if (again && field !== "notes") refuse(`The header has ${again.header} twice`, at(again.column), "Rename one.");
      if (!found && isRequired) refuse(`The header lacks ${usual}`, at(1), "Add that column, or correct its spelling.");
      return [field, found ?? { header: usual }];
    }),
  );
}

function leaveOtherColumns(layout: SheetLayout, header: SheetRow, body: readonly SheetRow[], findings: Findings): void {
  const fields = [...layout.fields.values()];
  const used = new Set(fields.map(({ column }) => column));
  const absent = fields.filter(({ column }) => column === undefined).map((field) => field.header);
  const firstRows = new Map<number, number>();
  for (const { number, cells } of body)
    for (const column of cells.keys()) if (!used.has(column) && !firstRows.has(column)) firstRows.set(column, number);
  for (const [column, row] of firstRows) {
    const label = header.cells.get(column)?.text;
    const at = cellLocation(layout.file, layout.sheet, label ? header.number : row, column);
    const meant = label && nearMiss(label.replace(/\s+/g, "_"), absent);
    // Without its sort order or its prejoin, a model would load well, but with other hashes.
    if (meant && !/^(Notes|Group_Name)$/.test(meant))
      refuse(
        `The header ${label} looks like a misspelt ${meant}`,
        at,
        "Correct it, or give it a clearly different name.",
      );
    const left = label
      ? { name: `The column ${label}`, reason: "this sheet has no such field", at }
      : { name: "A column", reason: "it has no header", at };
    findings.leave(left, undefined, "unused-in-workbook");
  }
}
