export interface Sheet {
  name: string;
  isHidden: boolean;
  /** Only the rows that hold something, from the top down. */
  rows: SheetRow[];
}

export interface SheetRow {
  /** Rows and columns count from 1. */
  number: number;
  isHidden: boolean;
  /** Only the cells that hold something, by column. */
  cells: Map<number, Cell>;
}

export interface Cell {
  /** `error` is a value such as `#REF!`, and `formula` a formula that was saved without its result. */
  kind: "text" | "date" | "error" | "formula";
  /** Without spaces around it. A number is in plain digits, a flag is TRUE or FALSE, and a date is as in ISO 8601. */
  text: string;
  /** Set if all or a part of the text is struck through. */
  isStruck?: true;
}

export interface CellPosition {
  row: number;
  column: number;
}

const LAST_ROW = 1_048_576;
const LAST_COLUMN = 16_384;

/** Reads an address such as `C12`. Undefined where no sheet has such a cell. */
export function positionOf(address: string): CellPosition | undefined {
  const [, letters = "", digits] = /^\$?([A-Z]{1,3})\$?(\d+)$/.exec(address.toUpperCase()) ?? [];
  const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
  const position = { row: Number(digits), column };
  return isOnSheet(position) ? position : undefined;
}

export function isOnSheet({ row, column }: CellPosition): boolean {
  return Number.isInteger(row) && row >= 1 && row <= LAST_ROW && column >= 1 && column <= LAST_COLUMN;
}

export function addressOf({ row, column }: CellPosition): string {
  return `${lettersOf(column)}${row}`;
}

export function lettersOf(column: number): string {
  let letters = "";
  for (let rest = column; rest > 0; rest = Math.floor((rest - 1) / 26))
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  return letters;
}
