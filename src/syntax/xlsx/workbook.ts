import { type Sheet as LibrarySheet, type MergeRange, readXlsx } from "hucre/xlsx";
import { Budget } from "./budget.ts";
import { isStruck, lacksResult, type ReadCell, shownCell } from "./cell.ts";
import { damaged } from "./error.ts";
import { type CellOrigin, PACKED_WIDTH } from "./packed-sheet.ts";
import { reduceWorkbook } from "./reduce.ts";
import { addressOf, type Cell, type Sheet, type SheetRow } from "./sheet.ts";

interface Context {
  budget: Budget;
  isUncalculated: boolean;
}

/**
 * Reads the sheets of an .xlsx or .xlsm file. One that is not wanted is not unpacked, and has no rows.
 * hucre reads the cells. It has no limits that fit here, so it gets a reduced copy and never the file itself.
 */
export async function readWorkbook(bytes: Buffer, isWanted: (sheet: string) => boolean): Promise<Sheet[]> {
  const budget = new Budget();
  const { zip, origins, isUncalculated } = await reduceWorkbook(bytes, isWanted, budget);
  const { sheets } = await readXlsx(zip, { readStyles: true }).catch((error: Error) => {
    throw damaged(`its cells cannot be read (${error.message})`);
  });
  return sheets.map((sheet, index) => {
    const isHidden = Boolean(sheet.hidden || sheet.veryHidden);
    if (!origins[index] && !isHidden) throw damaged(`its sheet ${sheet.name} is missing`);
    const rows = unpackedRows(sheet, origins[index] ?? [], { budget, isUncalculated });
    fillMerged(rows, sheet.merges ?? [], budget);
    return { name: sheet.name, isHidden, rows };
  });
}

/** Puts each cell of a packed sheet back where it stood. */
function unpackedRows(sheet: LibrarySheet, origins: readonly CellOrigin[], context: Context): SheetRow[] {
  const rows = new Map<number, SheetRow>();
  for (const [index, origin] of origins.entries()) {
    const cell = filledCell(packedCell(sheet, index), origin, sheet.name, context);
    if (!cell) continue;
    const row = rows.get(origin.row) ?? { number: origin.row, isHidden: origin.isRowHidden, cells: new Map() };
    rows.set(origin.row, row);
    row.cells.set(origin.column, cell);
  }
  return [...rows.values()].sort((a, b) => a.number - b.number);
}

function packedCell({ rows, cells }: LibrarySheet, index: number): ReadCell {
  const [row, column] = [Math.floor(index / PACKED_WIDTH), index % PACKED_WIDTH];
  return { value: rows[row]?.[column] ?? null, details: cells?.get(`${row},${column}`) };
}

function filledCell(read: ReadCell, origin: CellOrigin, sheet: string, context: Context): Cell | undefined {
  const { value } = read;
  if (lacksResult(origin, value, context.isUncalculated)) return { kind: "formula", text: "" };
  if (!origin.hasValue) return undefined;
  if (value === null) throw damaged(`the text of the cell ${addressOf(origin)} in its sheet ${sheet} is missing`);
  if (typeof value === "string") context.budget.spend("characters", value.length);
  const cell = shownCell(read, origin);
  if (cell.text === "") return undefined;
  return isStruck(read) ? { ...cell, isStruck: true } : cell;
}

/** A merged value holds for each of its rows. Copied sideways, a heading would pass for a row of values. */
function fillMerged(rows: readonly SheetRow[], ranges: readonly MergeRange[], budget: Budget): void {
  const indexOf = new Map(rows.map(({ number }, index) => [number, index]));
  for (const range of ranges) {
    // hucre counts from 0.
    const [firstRow, lastRow, column] = [range.startRow + 1, range.endRow + 1, range.startCol + 1];
    const top = indexOf.get(firstRow) ?? rows.length;
    const cell = rows[top]?.cells.get(column);
    if (!cell || Number.isNaN(lastRow)) continue;
    for (let index = top + 1; ; index++) {
      const row = rows[index];
      if (!row || row.number > lastRow) break;
      budget.spend("cells");
      budget.spend("characters", cell.text.length);
      row.cells.set(column, cell);
    }
  }
}
