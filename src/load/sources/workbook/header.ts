import type { Sheet, SheetRow } from "../../../syntax/xlsx/sheet.ts";
import { type FieldPositions, layoutOf } from "../dictionary/fields.ts";
import { HEADER_SEARCH } from "./open.ts";

/** A sheet that holds a data dictionary, or a part of one. */
export interface DictionarySheet {
  sheet: Sheet;
  /** `table` is a sheet that has no column for the table's name, because it describes only one. */
  holds: "columns" | "keys" | "table";
  header: SheetRow;
  /** The header's texts, and the sheet's column for each. */
  labels: string[];
  columns: number[];
  layout: FieldPositions;
  above: SheetRow[];
  below: SheetRow[];
}

const PREFERRED = ["columns", "table", "keys"] as const;
const TITLE = /^(?:source |physical )?(table|schema|owner)(?:[ _]?name)?\s*(?::\s*(.*))?$/is;

/** Finds the header below any title. Of a header in two rows, one row may name only the table and the column. */
export function dictionaryIn(sheet: Sheet): DictionarySheet | undefined {
  const candidates = sheet.rows.slice(0, HEADER_SEARCH).flatMap((header, index) => {
    const cells = [...header.cells].sort(([a], [b]) => a - b);
    const labels = cells.map(([, { text }]) => text);
    if (!labels.some((label) => /col|field/i.test(label))) return [];
    const layout = layoutIn(labels);
    const holds = contentOf(layout);
    return holds ? [{ holds, header, labels, layout, index, columns: cells.map(([column]) => column) }] : [];
  });
  const [first] = candidates;
  if (!first) return undefined;
  const adjacent = candidates.filter(({ index }) => index <= first.index + 1);
  const [best = first] = PREFERRED.flatMap((wanted) => adjacent.filter(({ holds }) => holds === wanted));
  return { ...best, sheet, above: sheet.rows.slice(0, best.index), below: sheet.rows.slice(best.index + 1) };
}

/** Beside COLUMN_NAME and a type, a header such as FK_TABLE is the table that is referred to, not the row's own. */
function layoutIn(labels: readonly string[]): FieldPositions {
  const layout = layoutOf(labels);
  const { table: _, ...ofOneTable } = layoutOf([...labels, "TABLE_NAME"]);
  const hasPlainColumn = /^(col|field)/i.test(labels[layout.column ?? 0] ?? "");
  const isTarget = layout.table !== undefined && layout.table === ofOneTable.targetTable;
  return isTarget && hasPlainColumn && layout.type !== undefined ? ofOneTable : layout;
}

function contentOf(layout: FieldPositions): DictionarySheet["holds"] | undefined {
  const { table, column, type, targetTable, targetKey, constraintType, primary } = layout;
  if (column === undefined) return undefined;
  if (type !== undefined) return table === undefined ? "table" : "columns";
  const hasKeys = [targetTable, targetKey, constraintType, primary].some((at) => at !== undefined);
  return hasKeys && table !== undefined ? "keys" : undefined;
}

/** What the rows above a header call the table and its schema: `Table: CUSTOMERS`, in one cell or in two. */
export function titleOf({ above }: DictionarySheet): { table?: string; schema?: string } {
  const title: { table?: string; schema?: string } = {};
  for (const { cells } of above) {
    const row = [...cells.values()];
    for (const [index, { text }] of row.entries()) {
      const [, label, rest] = TITLE.exec(text) ?? [];
      const next = row[index + 1];
      const isValue = next?.kind === "text" && !TITLE.test(next.text);
      if (label) title[/table/i.test(label) ? "table" : "schema"] ??= rest || (isValue ? next.text : undefined);
    }
  }
  return title;
}
