import type { Location } from "../../base/diagnostics/diagnostic.ts";
import type { Sheet, SheetRow } from "../../syntax/xlsx/sheet.ts";
import { flagIn, numberIn } from "../sources/values.ts";
import { cellFault, cellLocation } from "../sources/workbook/open.ts";
import { type Given, refuse } from "./findings.ts";
import type { Field } from "./format.ts";

export interface SheetLayout {
  file: string;
  sheet: Sheet;
  /** A field whose header the sheet lacks has its usual header and no column. */
  fields: ReadonlyMap<Field, { header: string; column?: number }>;
}

/** The macros paste a name into SQL as it is, so it may hold nothing that would end it there. */
const COLUMN_NAME = /^([\p{L}\p{N}_][\p{L}\p{M}\p{N}_$ ]*|"[^"'\\{},\p{Cc}]+"|`[^`'\\{},\p{Cc}]+`)$/u;
const MODEL_NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]{0,120}$/u;

/** One row of a sheet, read by field. */
export class Row {
  constructor(
    private readonly layout: SheetLayout,
    private readonly row: SheetRow,
  ) {}

  at(field: Field): Location {
    const { file, sheet, fields } = this.layout;
    return cellLocation(file, sheet, this.row.number, fields.get(field)?.column ?? 1);
  }

  header(field: Field): string {
    return this.layout.fields.get(field)?.header ?? field;
  }

  /** Whatever the cell shows, for text that no model depends on. */
  shown(field: Field): string | undefined {
    return this.#cell(field)?.text || undefined;
  }

  /** Undefined where the cell is empty, or holds the NULL of a database export. */
  text(field: Field): Given | undefined {
    const cell = this.#cell(field);
    const fault = cell && cellFault(cell);
    if (fault) refuse(`${this.header(field)} ${fault.problem}`, this.at(field), fault.hint);
    return cell && cell.text !== "NULL" ? { text: cell.text, at: this.at(field) } : undefined;
  }

  required(field: Field): Given {
    return this.text(field) ?? this.refuseEmpty(field);
  }

  refuseEmpty(field: Field): never {
    return refuse(`${this.header(field)} is empty`, this.at(field), "Fill in the cell, or delete the row.");
  }

  /** The name of a column. */
  column(field: Field): Given | undefined {
    const given = this.text(field);
    return given && asColumn(given);
  }

  requiredColumn(field: Field): Given {
    return asColumn(this.required(field));
  }

  list(field: Field): Given[] {
    const items = this.text(field)?.text.split(/[,;\r\n]/) ?? [];
    return items.filter((item) => item.trim() !== "").map((item) => ({ text: item.trim(), at: this.at(field) }));
  }

  flag(field: Field): boolean | undefined {
    return flagIn(this.text(field)?.text, () => [this.header(field), this.at(field)]);
  }

  number(field: Field): number | undefined {
    return numberIn(this.text(field)?.text, () => [this.header(field), this.at(field)]);
  }

  #cell(field: Field) {
    return this.row.cells.get(this.layout.fields.get(field)?.column ?? 0);
  }
}

export function asColumn(given: Given): Given {
  if (COLUMN_NAME.test(given.text)) return given;
  const hint = "Give one name, of letters, digits and underscores. Write any other name in the quotes of your SQL.";
  return refuse(`${JSON.stringify(given.text)} is not the name of a column`, given.at, hint);
}

export function asModelName(given: Given): string {
  if (MODEL_NAME.test(given.text)) return given.text;
  return refuse(
    `${JSON.stringify(given.text)} cannot be a model's name`,
    given.at,
    "Use letters, digits and underscores.",
  );
}

/** By their sort order. Rows without one come last, and ties stay in the order of the sheet. */
export function inOrder(rows: readonly Row[]): Row[] {
  const ranked = rows.map((row) => ({ row, rank: row.number("order") ?? Number.MAX_SAFE_INTEGER }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ row }) => row);
}
