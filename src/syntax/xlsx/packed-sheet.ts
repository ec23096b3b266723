import type { Archive } from "./archive.ts";
import type { Budget } from "./budget.ts";
import { damaged } from "./error.ts";
import { Excerpt } from "./excerpt.ts";
import { type CellPosition, isOnSheet, positionOf } from "./sheet.ts";
import { type Attributes, isOn, type XmlHandlers } from "./xml.ts";

/**
 * A sheet with its filled cells side by side, in rows of this many. hucre takes memory for every place up to the last
 * row and column, so one cell at XFD1048576 would cost 17 billion of them.
 */
export const PACKED_WIDTH = 1000;

export interface PackedSheet {
  xml: Buffer;
  /** One for each cell of `xml`, in the same order. */
  origins: CellOrigin[];
}

/** Where a packed cell stood, and what hucre's result does not tell about it. */
export interface CellOrigin extends CellPosition {
  isRowHidden: boolean;
  /** The cell's `t` attribute. */
  type: string | undefined;
  hasFormula: boolean;
  hasValue: boolean;
}

export async function packSheet(archive: Archive, part: string, name: string): Promise<PackedSheet> {
  const packer = new Packer(name, archive.budget);
  await archive.readXml(part, packer);
  return packer.finish();
}

class Packer implements XmlHandlers {
  readonly #origins: CellOrigin[] = [];
  readonly #cells: Excerpt;
  readonly #merged: Excerpt;
  #position: CellPosition = { row: 0, column: 0 };
  #isRowHidden = false;
  /** The `c` element that is open. It gets an `origin` with its first child, so one with only a format is left out. */
  #cell: { type?: string; style?: string; origin?: CellOrigin } | undefined;

  constructor(
    private readonly sheet: string,
    private readonly budget: Budget,
  ) {
    this.#cells = new Excerpt(budget);
    this.#merged = new Excerpt(budget, "definitions");
  }

  open(name: string, parent: string, attribute: Attributes): void {
    if (this.#cell) {
      if (name === "c") throw damaged(`its sheet ${this.sheet} has a cell inside a cell`);
      this.#cell.origin ??= this.#pack(this.#cell.type, this.#cell.style);
      if (name === "f") this.#cell.origin.hasFormula = true;
      if (name === "r") this.budget.spend("strings");
      this.#cells.open(name, parent, attribute);
    } else if (name === "c" && parent === "row") this.#openCell(attribute);
    else if (name === "row" && parent === "sheetData") this.#openRow(attribute);
    else if (name === "mergeCell") {
      this.#merged.open(name, parent, attribute);
      this.#merged.close(name);
    }
  }

  text(text: string, element: string): void {
    const origin = this.#cell?.origin;
    if (!origin) return;
    const isCopied = this.#cells.text(text, element);
    if (isCopied && text.trim() !== "") origin.hasValue = true;
  }

  close(name: string): void {
    if (this.#cell?.origin) this.#cells.close(name);
    if (name === "c") this.#cell = undefined;
  }

  finish(): PackedSheet {
    const pieces = [
      Buffer.from("<worksheet><sheetData><row>"),
      this.#cells.bytes(),
      Buffer.from("</row></sheetData><mergeCells>"),
      this.#merged.bytes(),
      Buffer.from("</mergeCells></worksheet>"),
    ];
    return { xml: Buffer.concat(pieces), origins: this.#origins };
  }

  /** A row or cell without an address follows the one before it. */
  #openRow(attribute: Attributes): void {
    this.#position = { row: Number(attribute("r") ?? this.#position.row + 1), column: 0 };
    this.#isRowHidden = isOn(attribute("hidden"));
  }

  #openCell(attribute: Attributes): void {
    const address = attribute("r");
    const { row, column } = this.#position;
    const position = address === undefined ? { row, column: column + 1 } : positionOf(address);
    if (!position || !isOnSheet(position)) throw damaged(`its sheet ${this.sheet} has a cell outside the grid`);
    this.#position = position;
    this.#cell = { type: attribute("t"), style: attribute("s") };
  }

  #pack(type: string | undefined, style: string | undefined): CellOrigin {
    this.budget.spend("cells");
    const packed = this.#origins.length;
    if (packed > 0 && packed % PACKED_WIDTH === 0) this.#cells.write("</row><row>");
    this.#cells.open("c", "row", (key) => (key === "t" ? type : style));
    const { row, column } = this.#position;
    const origin = { row, column, isRowHidden: this.#isRowHidden, type, hasFormula: false, hasValue: false };
    this.#origins.push(origin);
    return origin;
  }
}
