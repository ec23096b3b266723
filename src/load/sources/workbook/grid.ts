import { type Diagnostic, diagnostic, type Location } from "../../../base/diagnostics/diagnostic.ts";
import { count, listed } from "../../../base/words.ts";
import { type Cell, lettersOf, type SheetRow } from "../../../syntax/xlsx/sheet.ts";
import type { Grid } from "../dictionary/grid.ts";
import { Unreadable } from "../unreadable.ts";
import { type DictionarySheet, titleOf } from "./header.ts";
import { cellFault, cellLocation, hiddenRowsNote, hiddenSheetNote, struckCellsWarning } from "./open.ts";

/** A column of the sheet that a field is read from. */
interface UsedColumn {
  field: string;
  label: string;
  column: number;
}

const MAY_BE_DATES = ["comment", "tableComment", "default"];
const REQUIRED = ["table", "column", "type"];
/** Excel cuts a sheet's name to this length. */
const LONGEST_SHEET_NAME = 31;
const DEFAULT_SHEET_NAME = /^(sheet|tabelle|feuille?|hoja|foglio|blad|ark|planilha|лист) ?\d*$/i;

/**
 * A sheet as the rows of an export. A row has a cell for each field, and then one for all its other text, so that its
 * size does not depend on how wide the sheet is.
 */
export function sheetGrid(found: DictionarySheet, file: string, notes: Diagnostic[]): Grid {
  const { sheet, header, below } = found;
  const used = usedColumns(found);
  const isUsed = new Set(used.map(({ column }) => column));
  const given = found.holds === "table" ? givenNames(found, file, notes) : new Map<string, string>();
  const unavailable: Location[] = [];
  const textOf = (row: SheetRow, column: UsedColumn) => {
    const cell = row.cells.get(column.column);
    if (!cell || cell.kind === "text") return cell?.text ?? "";
    const location = cellLocation(file, sheet, row.number, column.column);
    if (cell.text === "#N/A" && !REQUIRED.includes(column.field)) unavailable.push(location);
    else refuseFault(cell, column, location);
    return cell.text;
  };
  const rows = below.map((row) => {
    const texts = used.map((column) => textOf(row, column));
    const others = [...row.cells].filter(([column]) => !isUsed.has(column)).map(([, { text }]) => text);
    const names = [...given.values()].map((name) => (isFooter(row) ? "" : name));
    return [...names, ...texts, others.join(" ")];
  });
  if (found.holds === "table") refuseSecondHeader(found, file);
  const ignored = found.labels.filter((_, index) => !isUsed.has(found.columns[index] ?? 0));
  notes.push(...hiddenSheetNote(file, sheet), ...hiddenRowsNote(file, sheet, below), ...unavailableNote(unavailable));
  notes.push(...struckCellsWarning(file, sheet, below, isUsed), ...unusedNotes(found, isUsed, file));
  return {
    header: [...given.keys(), ...used.map(({ label }) => label), "", ...ignored],
    rows,
    locate(row, at = given.size) {
      const { column = 1 } = used[at - given.size] ?? {};
      return cellLocation(file, sheet, (below[row] ?? header).number, column);
    },
  };
}

/** Sheets with one header, read as the one export that they were split from. */
export function joinedGrid(first: Grid, others: readonly Grid[]): Grid {
  const grids = [first, ...others];
  return {
    header: first.header,
    rows: grids.flatMap(({ rows }) => rows),
    locate(row, at) {
      let rest = row;
      for (const grid of grids) {
        if (rest < grid.rows.length) return grid.locate(rest, at);
        rest -= grid.rows.length;
      }
      return first.locate(-1);
    },
  };
}

function usedColumns({ layout, labels, columns }: DictionarySheet): UsedColumn[] {
  return Object.entries(layout)
    .sort(([, a], [, b]) => a - b)
    .map(([field, index]) => ({ field, label: labels[index] ?? "", column: columns[index] ?? 1 }));
}

/** With the name of the sheet's table added, a remark such as `12 columns` would pass for a column. */
function isFooter({ cells }: SheetRow): boolean {
  return cells.size === 1 && [...cells.values()].some(({ text }) => text.includes(" "));
}

/** Lists the columns and the footers that are not read. Any other row without a name stops the run. */
function unusedNotes(found: DictionarySheet, isUsed: ReadonlySet<number>, file: string): Diagnostic[] {
  const { sheet, header, below, columns, layout } = found;
  const named = [layout.table, layout.column].flatMap((index) => (index === undefined ? [] : (columns[index] ?? [])));
  const footers = below.filter((row) => isFooter(row) || named.some((column) => !row.cells.has(column)));
  const unused = new Set(below.flatMap(({ cells }) => [...cells.keys()].filter((column) => !isUsed.has(column))));
  const labels = [...unused].map((column) => header.cells.get(column)?.text ?? `column ${lettersOf(column)}`);
  const [footer] = footers;
  const notes: Diagnostic[] = [];
  // Without the sheet's name, sheets with one header share this note.
  if (labels.length > 0)
    notes.push(diagnostic("unused-in-workbook", `These columns are not read: ${listed(labels, "and", 30)}.`, { file }));
  if (footer) {
    const message = `These rows describe no column, and are not read: ${listed(footers.map(({ number }) => `${number}`))}.`;
    notes.push(diagnostic("unused-in-workbook", message, cellLocation(file, sheet, footer.number, 1)));
  }
  return notes;
}

function refuseFault(cell: Cell, { field, label }: UsedColumn, location: Location): void {
  const fault = cellFault(cell);
  if (!fault || (cell.kind === "date" && MAY_BE_DATES.includes(field))) return;
  throw new Unreadable("invalid-source-file", `${label} ${fault.problem}.`, location, fault.hint);
}

/** A lookup gives #N/A where it finds nothing, such as for a column that refers to no table. */
function unavailableNote(cells: readonly Location[]): Diagnostic[] {
  if (cells.length === 0) return [];
  const message = `#N/A is read as an empty cell, in ${count(cells.length, "cell")} of this sheet.`;
  return [diagnostic("assumed-in-workbook", message, cells[0], "If a lookup should have found a value, correct it.")];
}

/** The headers and values that a sheet for one table lacks. */
function givenNames(found: DictionarySheet, file: string, notes: Diagnostic[]): Map<string, string> {
  const { sheet, header, layout } = found;
  const { table, schema } = titleOf(found);
  const name = sheet.name.trim().normalize();
  const hint = "Add a column TABLE_NAME, or write the name above the header, as in Table: CUSTOMERS.";
  if (!table && (sheet.name.length === LONGEST_SHEET_NAME || DEFAULT_SHEET_NAME.test(name))) {
    const why = DEFAULT_SHEET_NAME.test(name) ? "is a default one" : "may have been cut to 31 characters";
    const message = `No header names the table, and the sheet's name ${why}.`;
    throw new Unreadable("ambiguous-source-file", message, cellLocation(file, sheet, header.number, 1), hint);
  }
  if (!table) {
    const message = "A sheet without a TABLE_NAME header is read as one table, with the name of the sheet.";
    notes.push(diagnostic("assumed-in-workbook", message, { file }, `For another name: ${hint}`));
  }
  const names = new Map([["TABLE_NAME", table ?? name]]);
  if (schema && layout.schema === undefined) names.set("TABLE_SCHEMA", schema);
  return names;
}

/** Below a second header there is most likely another table, whose columns would be added to the first. */
function refuseSecondHeader({ sheet, header, below, columns, layout }: DictionarySheet, file: string): void {
  const telling = [layout.column, layout.type].map((index) => columns[index ?? 0] ?? 1);
  const again = below.find(({ cells }) => telling.every((at) => cells.get(at)?.text === header.cells.get(at)?.text));
  if (!again) return;
  const message = "The header is repeated here, and no column says which table a row belongs to.";
  const location = cellLocation(file, sheet, again.number, telling[0] ?? 1);
  throw new Unreadable(
    "ambiguous-source-file",
    message,
    location,
    "Add a column TABLE_NAME, or use a sheet for each table.",
  );
}
