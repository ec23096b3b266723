import { CsvError, type Options, parse } from "csv-parse/sync";
import { cached, lazy } from "../../../base/collections.ts";
import type { Location } from "../../../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../../../base/diagnostics/place.ts";
import { isMapping, type Mapping, mappingAt, type Value } from "../../../base/value.ts";
import { Unreadable } from "../unreadable.ts";
import { isHeader, layoutOf } from "./fields.ts";

/** The rows of an export below its header, with every cell as text. */
export interface Grid {
  header: string[];
  rows: string[][];
  /** `at` is the index of a cell in the row, for a format that can point at one. */
  locate(row: number, at?: number): Location;
}

const SEPARATORS = [",", ";", "\t", "|"];
/** How far into a file the header is looked for. */
const HEAD = 64 * 1024;

/** Reads separated values, or a client's aligned columns. Undefined where no line near the top is a header. */
export function textGrid(source: SourceText): Grid | undefined {
  const lines = [...source.text.slice(0, HEAD).matchAll(/[^\r\n]+/g)];
  const stated = /^"?sep=(.)/i.exec(source.text)?.[1];
  for (const [index, { 0: line, index: start }] of lines.entries()) {
    if (!/tab|object/i.test(line) || !/col|field/i.test(line)) continue;
    const next = lines[index + 1]?.[0] ?? "";
    const separator = (stated ? [stated] : SEPARATORS).find((mark) => isHeader(layoutOf(line.split(mark))));
    if (separator === "|" && /^[-+| ]+$/.test(next)) return aligned(source, start, (text) => text.split("|"));
    if (separator) return separated(source, start, separator);
    const cut = /^-+( +-+)+ *$/.test(next) && cutter(next);
    if (cut && isHeader(layoutOf(cut(line)))) return aligned(source, start, cut);
  }
  return undefined;
}

function separated(source: SourceText, start: number, delimiter: string): Grid {
  const body = source.text.slice(start);
  const above = (source.locate(start).line ?? 1) - 1;
  const options: Options = {
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    // For the padding that SQL*Plus puts before a quoted value.
    ltrim: delimiter !== "\t" && /[,;|] +"/.test(body),
  };
  // A row takes one line, and one more for each line break in its cells.
  const firstLines = (rows: readonly string[][]) => {
    const lines = [above + 1];
    for (const cells of rows) lines.push((lines.at(-1) ?? 0) + cells.join().split(/\r\n?|\n/).length);
    return lines;
  };
  try {
    const all = parse(body, options);
    const lines = lazy(() => firstLines(all));
    return { header: all[0] ?? [], rows: all.slice(1), locate: (row) => lineOf(source, lines()[row + 1]) };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const rowsRead = Number(error.records) > 0 ? parse(body, { ...options, to: Number(error.records) }) : [];
    const message = "A quote in this row is never closed, so the rest of the file cannot be split into rows.";
    const hint = 'Write a quote inside a quoted value as "". If the file was truncated, export it again.';
    throw new Unreadable("invalid-source-file", message, lineOf(source, firstLines(rowsRead).at(-1)), hint);
  }
}

function aligned(source: SourceText, start: number, cut: (line: string) => string[]): Grid {
  const [header = [], ...rows] = source.text
    .slice(start)
    .split(/\r\n?|\n/)
    .map((line) => (isChatter(line) ? [] : cut(line)));
  const headerLine = source.locate(start).line ?? 1;
  return { header, rows, locate: (row) => lineOf(source, headerLine + row + 1) };
}

/** Cuts a line where the runs of dashes under a header start. */
function cutter(dashes: string): (line: string) => string[] {
  const starts = [...dashes.matchAll(/-+/g)].map(({ index }) => index);
  return (line) => starts.map((start, i) => line.slice(start, starts[i + 1]));
}

const CHATTER =
  /^\s*(?:[-+=|,;\s]*$|\(?\d+ (?:rows?|zeilen|lignes?|filas?|records?)\b|no rows|SQL>|elapsed:|time:|completion time:|total[\s:\d]*$|# |--|```)/i;

/** What a database client prints around the rows: rules, counts and prompts. */
export function isChatter(line: string): boolean {
  return CHATTER.test(line);
}

const linesOf = cached(({ text }: SourceText) => text.split(/\r\n?|\n/));

function lineOf(source: SourceText, line = 1): Location {
  return { file: source.file, line, column: 1, sourceLine: linesOf(source)[line - 1] };
}

/** Rows as JSON: objects, or lists under a header, however a client has wrapped them. */
export function jsonGrid(json: Value, file: string, depth = 0): Grid | undefined {
  if (typeof json !== "object" || json === null || depth > 5) return undefined;
  const own = Array.isArray(json) ? gridOf(json, undefined, file) : withColumns(json, file);
  if (own) return own;
  // A list of rows that has no header is not searched row by row.
  for (const inner of Object.values(json).slice(0, 20)) {
    const grid = jsonGrid(inner, file, depth + 1);
    if (grid) return grid;
  }
  return undefined;
}

function withColumns({ columns, rows, data }: Mapping, file: string): Grid | undefined {
  const list = rows ?? data;
  if (!Array.isArray(columns) || !Array.isArray(list) || !Array.isArray(list[0])) return undefined;
  const header = columns.map((column) => cellText(isMapping(column) ? column.name : column));
  return gridOf(list, header, file);
}

function gridOf(list: readonly Value[], given: string[] | undefined, file: string): Grid | undefined {
  const [first] = list;
  if (!given && Array.isArray(first)) return gridOf(list.slice(1), first.map(cellText), file);
  // A client leaves out the keys whose value is null.
  const names = new Set(given);
  if (!given) for (const row of list) for (const key in mappingAt(row)) names.add(key);
  const header = given ?? [...names];
  if (!isHeader(layoutOf(header))) return undefined;
  const cells = (row: Value) => (isMapping(row) ? header.map((key) => row[key]) : [row].flat()).map(cellText);
  return { header, rows: list.map(cells), locate: () => ({ file }) };
}

function cellText(value: Value | undefined): string {
  return typeof value === "object" || value === undefined ? "" : String(value);
}
