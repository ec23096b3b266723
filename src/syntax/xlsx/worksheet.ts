import type { Archive } from "./archive.ts";
import type { Budget } from "./budget.ts";
import { damaged } from "./error.ts";
import { addressOf, type Cell, type CellPosition, isOnSheet, positionOf, type SheetRow } from "./sheet.ts";
import { type CellStyle, dateText, isStrike, isStringText, numberText, shownText } from "./values.ts";
import { type Attributes, isOn, type XmlHandlers } from "./xml.ts";

/** What the cells of all sheets share. */
export interface CellContext {
  strings: readonly Cell[];
  styles: readonly CellStyle[];
  startsIn1904: boolean;
  /** Whether the program that wrote the workbook leaves its formulas for Excel to calculate. */
  isUncalculated: boolean;
}

/** A cell as the XML has it. */
interface StoredCell {
  type: string;
  style: number;
  value: string;
  hasFormula: boolean;
  isStruck: boolean;
}

interface MergedRange {
  first: CellPosition;
  lastRow: number;
}

/** The rows of one sheet. The size that the sheet states is ignored, and an empty cell takes no memory. */
export async function readRows(archive: Archive, part: string, name: string, context: CellContext) {
  const reader = new RowReader(name, context, archive.budget);
  await archive.readXml(part, reader);
  return reader.rows();
}

class RowReader implements XmlHandlers {
  readonly #rows = new Map<number, SheetRow>();
  readonly #merged: MergedRange[] = [];
  #position: CellPosition = { row: 0, column: 0 };
  #isHidden = false;
  #cell: StoredCell | undefined;

  constructor(
    private readonly sheet: string,
    private readonly context: CellContext,
    private readonly budget: Budget,
  ) {}

  open(name: string, parent: string, attribute: Attributes): void {
    if (name === "c" && parent === "row") this.#openCell(attribute);
    else if (name === "f" && this.#cell) this.#cell.hasFormula = true;
    else if (this.#cell && isStrike(name, attribute)) this.#cell.isStruck = true;
    else if (name === "row" && parent === "sheetData") this.#openRow(attribute);
    else if (name === "mergeCell") this.#addMerged(attribute("ref") ?? "");
  }

  text(text: string, element: string, parent: string): void {
    if (!this.#cell) return;
    const isValue = this.#cell.type === "inlineStr" ? isStringText(element, parent) : element === "v";
    if (isValue) this.#cell.value += text;
  }

  close(name: string): void {
    if (name !== "c" || !this.#cell) return;
    const shown = this.#shown(this.#cell);
    const cell: Cell = this.#cell.isStruck ? { ...shown, isStruck: true } : shown;
    this.#cell = undefined;
    if (cell.text === "" && cell.kind !== "formula") return;
    if (!isOnSheet(this.#position)) throw damaged(`its sheet ${this.sheet} has a cell outside the grid`);
    const { row: number, column } = this.#position;
    const row = this.#rows.get(number) ?? { number, isHidden: this.#isHidden, cells: new Map() };
    this.#rows.set(number, row);
    this.#put(row, column, cell);
  }

  rows(): SheetRow[] {
    const rows = [...this.#rows.values()].sort((a, b) => a.number - b.number);
    const indexOf = new Map(rows.map(({ number }, index) => [number, index]));
    // A merged value holds for each of its rows. Copied sideways, a heading would pass for a row of values.
    for (const { first, lastRow } of this.#merged) {
      const top = indexOf.get(first.row) ?? rows.length;
      const cell = rows[top]?.cells.get(first.column);
      for (let index = top + 1; cell; index++) {
        const row = rows[index];
        if (!row || row.number > lastRow) break;
        this.#put(row, first.column, cell);
      }
    }
    return rows;
  }

  #put(row: SheetRow, column: number, cell: Cell): void {
    this.budget.spend("cells");
    this.budget.spend("characters", cell.text.length);
    row.cells.set(column, cell);
  }

  /** A row or cell without an address follows the one before it. */
  #openRow(attribute: Attributes): void {
    this.#position = { row: Number(attribute("r") ?? this.#position.row + 1), column: 0 };
    this.#isHidden = isOn(attribute("hidden"));
  }

  #openCell(attribute: Attributes): void {
    const address = attribute("r");
    const { row, column } = this.#position;
    const position = address === undefined ? { row, column: column + 1 } : positionOf(address);
    if (!position) throw damaged(`its sheet ${this.sheet} has a cell outside the grid`);
    this.#position = position;
    const style = Number(attribute("s") ?? 0);
    const isStruck = this.context.styles[style]?.isStruck ?? false;
    this.#cell = { type: attribute("t") ?? "n", style, value: "", hasFormula: false, isStruck };
  }

  #addMerged(range: string): void {
    this.budget.spend("definitions");
    const [first, last] = range.split(":", 2).map(positionOf);
    if (first && last) this.#merged.push({ first, lastRow: last.row });
  }

  #shown(stored: StoredCell): Cell {
    const { type, value } = stored;
    if (this.#lacksResult(stored)) return { kind: "formula", text: "" };
    if (value === "") return { kind: "text", text: "" };
    if (type === "s") return this.#sharedString(value);
    if (type === "b") return { kind: "text", text: isOn(value.trim()) ? "TRUE" : "FALSE" };
    if (type === "e") return { kind: "error", text: value.trim() };
    if (type === "d") return { kind: "date", text: value.trim().replace(/T00:00:00(\.0+)?Z?$/, "") };
    if (type !== "n" || value.trim() === "" || !Number.isFinite(Number(value)))
      return { kind: "text", text: shownText(value) };
    const { styles, startsIn1904 } = this.context;
    const date = styles[stored.style]?.isDate ? dateText(Number(value), startsIn1904) : undefined;
    return date ? { kind: "date", text: date } : { kind: "text", text: numberText(Number(value)) };
  }

  /** openpyxl stores no result, and XlsxWriter a 0 in its place. An empty text is a result. */
  #lacksResult({ hasFormula, type, value }: StoredCell): boolean {
    if (!hasFormula || type !== "n") return false;
    return value === "" || (value === "0" && this.context.isUncalculated);
  }

  #sharedString(index: string): Cell {
    const cell = this.context.strings[Number(index)];
    if (cell) return cell;
    throw damaged(`the text of the cell ${addressOf(this.#position)} in its sheet ${this.sheet} is missing`);
  }
}
