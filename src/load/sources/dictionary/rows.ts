import type { Location } from "../../../base/diagnostics/diagnostic.ts";
import { visibleText } from "../../../base/words.ts";
import { Unreadable } from "../unreadable.ts";
import { flagIn, numberIn, type Subject } from "../values.ts";
import { type Field, type FieldPositions, layoutOf, repeatedHeader } from "./fields.ts";
import { type Grid, isChatter } from "./grid.ts";

const NULL = /^(null|\(null\)|<null>|\[null\]|\\N|nan|none|n\/a|#n\/a|<na>)$/i;

/** One row of an export, read by field. */
export class Row {
  constructor(
    private readonly grid: Grid,
    readonly layout: FieldPositions,
    private readonly index: number,
  ) {}

  /** Where the row stands, for later. */
  place(): () => Location {
    const { grid, index } = this;
    return () => grid.locate(index);
  }

  /** The name of the row's table or column, which may well be NONE. */
  name(field: "table" | "column"): string {
    return this.#cell(field);
  }

  /** Undefined where the cell is empty, or spells out a null. */
  text(field: Field): string | undefined {
    const cell = this.#cell(field);
    return cell === "" || (cell.length < 7 && NULL.test(cell)) ? undefined : cell;
  }

  number(field: Field): number | undefined {
    const text = this.text(field);
    return text === undefined ? undefined : numberIn(text, () => this.#subject(field));
  }

  flag(field: Field): boolean | undefined {
    const text = this.text(field);
    return text === undefined ? undefined : flagIn(text, () => this.#subject(field));
  }

  refuse(problem: string, hint: string, code: "invalid" | "ambiguous" = "invalid", field?: Field): never {
    const location = this.grid.locate(this.index, field && this.layout[field]);
    const subject = location.line ? "This row" : `Row ${this.index + 1}`;
    throw new Unreadable(`${code}-source-file`, `${subject} ${problem}.`, location, hint);
  }

  #cell(field: Field): string {
    const at = this.layout[field];
    return at === undefined ? "" : visibleText(this.grid.rows[this.index]?.[at] ?? "");
  }

  #subject(field: Field): Subject {
    const header = this.grid.header[this.layout[field] ?? 0]?.trim();
    return [
      `${header} of ${this.name("table")}.${this.name("column")}`,
      this.grid.locate(this.index, this.layout[field]),
    ];
  }
}

/** The rows that describe a column: not the empty ones, a repeated header, or a client's footer. */
export function* rowsOf(grid: Grid): Generator<Row> {
  const { header, rows } = grid;
  const layout = layoutOf(header);
  const twice = repeatedHeader(header, layout);
  if (twice) {
    const hint = "Give each a name of its own, such as TABLE_NAME and REFERENCED_TABLE_NAME.";
    throw new Unreadable("ambiguous-source-file", `The header has ${twice.trim()} twice.`, grid.locate(-1), hint);
  }
  const [tableHeader, columnHeader] = [layout.table, layout.column].map((at) => header[at ?? 0]?.trim());
  const last = rows.findLastIndex((cells) => filled(cells).length > 1);
  for (const [index, cells] of rows.entries()) {
    const row = new Row(grid, layout, index);
    const [table, column] = [row.name("table"), row.name("column")];
    if (!table || !column || table.startsWith("--")) {
      const text = filled(cells).join(" ");
      const isClosingRemark = index > last && text.includes(" ");
      if (isChatter(text) || isClosingRemark) continue;
      const missing = table ? "column" : "table";
      const remedy = grid.locate(index).sheet
        ? "Fill in the cell, merge it with the one above, or delete the row."
        : "Export as CSV, so that no value is wrapped or merged with the one above.";
      row.refuse(`has no ${missing} name`, `Each row must name both. ${remedy}`, "invalid", missing);
    }
    if (cells.length > header.length && filled(cells.slice(header.length)).length > 0) {
      const hint = "A value seems to contain the separator. Export again with quotes around the values.";
      row.refuse(`has ${cells.length} values, but the header has ${header.length}`, hint, "ambiguous");
    }
    if (table !== tableHeader || column !== columnHeader) yield row;
  }
}

function filled(cells: readonly string[]): string[] {
  return cells.filter((cell) => cell.trim() !== "");
}
