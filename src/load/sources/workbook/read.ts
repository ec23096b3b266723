import { groupBy } from "../../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import { suggestFrom } from "../../../base/diagnostics/suggest.ts";
import { count, listed } from "../../../base/words.ts";
import type { Sheet } from "../../../syntax/xlsx/sheet.ts";
import type { Grid } from "../dictionary/grid.ts";
import { readDictionary } from "../dictionary/read.ts";
import { qualifiedName, type Reading, type SourceTable } from "../table.ts";
import { typeText } from "../types.ts";
import { Unreadable } from "../unreadable.ts";
import { fieldId } from "../values.ts";
import { joinedGrid, sheetGrid } from "./grid.ts";
import { type DictionarySheet, dictionaryIn } from "./header.ts";
import { openWorkbook } from "./open.ts";

/** Reads the data dictionary in a workbook: from the sheet that is named, else from each that holds a part of it. */
export async function readDictionaryWorkbook(bytes: Buffer, file: string, named?: string): Promise<Reading[]> {
  const isWanted = (name: string) => named === undefined || sameName(name, named);
  const sheets = await openWorkbook(bytes, file, isWanted);
  if (named !== undefined && !sheets.some(({ name }) => isWanted(name))) {
    const hint = suggestFrom(named, namesOf(sheets));
    throw new Unreadable("unreadable-file", `${file} has no sheet ${named}.`, { file }, hint);
  }
  const chosen = chooseSheets(sheets.flatMap((sheet) => dictionaryIn(sheet) ?? []));
  const wanted = sheets.filter(({ name }) => isWanted(name));
  if (chosen.length === 0) throw noDictionary(file, wanted);
  const notes = skippedNote(file, sheets, chosen);
  const grids = chosen.map((found) => sheetGrid(found, file, notes));
  if (grids.length > 1) refuseRivals(grids, file);
  const readings = [...groupBy(grids, ({ header }) => header.join("\0")).values()].flatMap(([first, ...others]) =>
    first ? [readDictionary(joinedGrid(first, others), file)] : [],
  );
  return [...readings, { tables: [], constraints: [], notes }];
}

/**
 * A hidden sheet is often an old copy, and beside a full dictionary a sheet without table names is often its legend.
 * So each counts only where there is nothing better.
 */
function chooseSheets(candidates: readonly DictionarySheet[]): DictionarySheet[] {
  const visible = candidates.filter(({ sheet }) => !sheet.isHidden);
  const usable = visible.some(({ holds }) => holds !== "keys") ? visible : [...candidates];
  const hasFullSheet = usable.some(({ holds }) => holds === "columns");
  return usable.filter(({ holds }) => holds !== "table" || !hasFullSheet);
}

function skippedNote(file: string, sheets: readonly Sheet[], chosen: readonly DictionarySheet[]): Diagnostic[] {
  const read = new Set(chosen.map(({ sheet }) => sheet));
  const skipped = sheets.filter((sheet) => sheet.rows.length > 0 && !read.has(sheet));
  if (skipped.length === 0) return [];
  const names = listed(
    skipped.map(({ name, isHidden }) => (isHidden ? `${name} (hidden)` : name)),
    "and",
    Infinity,
  );
  const message = `${count(skipped.length, "sheet is", "sheets are")} not read: ${names}.`;
  const hint = `A sheet needs the headers TABLE_NAME, COLUMN_NAME and DATA_TYPE. To choose sheets: --from "${file}#SHEET" ...`;
  return [diagnostic("unused-in-workbook", message, { file }, hint)];
}

/** Two sheets that differ on a table are most likely two versions, of which a mixture would be neither. */
function refuseRivals(grids: readonly Grid[], file: string): void {
  const seen = new Map<string, SourceTable[]>();
  for (const grid of grids) {
    const { tables } = readDictionary(grid, file);
    for (const table of tables) {
      const rival = seen.get(table.name.toLowerCase())?.find((earlier) => areRivals(earlier, table));
      if (!rival) continue;
      const [here, there] = [table.locate(), rival.locate()];
      const message = `The sheets ${there.sheet} and ${here.sheet} describe ${qualifiedName(table)} differently.`;
      const hint = `Choose one, as in --from "${file}#${there.sheet}". You can give several sheets in that way.`;
      throw new Unreadable("ambiguous-source-file", message, here, hint);
    }
    for (const table of tables) {
      const namesakes = seen.get(table.name.toLowerCase()) ?? [];
      seen.set(table.name.toLowerCase(), [...namesakes, table]);
    }
  }
}

function areRivals(a: SourceTable, b: SourceTable): boolean {
  const mayMatch = (x?: string, y?: string) => !x || !y || sameName(x, y);
  const columnsOf = ({ columns }: SourceTable) => columns.map(({ name, type }) => `${name} ${typeText(type)}`).join();
  return mayMatch(a.schema, b.schema) && mayMatch(a.database, b.database) && !sameName(columnsOf(a), columnsOf(b));
}

function noDictionary(file: string, sheets: readonly Sheet[]): Unreadable {
  const isTurboVault = sheets.some(({ name }) => fieldId(name) === "STANDARDHUB");
  const message = `No sheet of ${file} has the header of a data dictionary. Searched: ${listed(namesOf(sheets))}.`;
  const hint = isTurboVault
    ? `This looks like a TurboVault workbook. For that, run: dbtv-gen import --from "${file}"`
    : "One of the first 100 filled rows needs the headers TABLE_NAME, COLUMN_NAME and DATA_TYPE.";
  return new Unreadable("unknown-format", message, { file }, hint);
}

function namesOf(sheets: readonly Sheet[]): string[] {
  return sheets.map(({ name }) => name);
}

function sameName(a: string, b: string): boolean {
  return a.trim().normalize().toLowerCase() === b.trim().normalize().toLowerCase();
}
