import { uniqueBy } from "../collections.ts";
import { CODES, type Code } from "./catalogue.ts";

/** An error stops the run, a warning says that dbt will fail or load wrong data, a note is advice. */
export type Severity = "error" | "warning" | "note";

/** A spot in a file. The path is relative to the project, with `/`; lines and columns count from 1. */
export interface Location {
  file: string;
  line?: number;
  column?: number;
  /** In a workbook, where `line` is the row: the sheet's name, and the cell's address, such as `C12`. */
  sheet?: string;
  cell?: string;
  /** The text of that line, shown under the message. */
  sourceLine?: string;
}

export interface Diagnostic extends Partial<Location> {
  severity: Severity;
  code: string;
  /** What is wrong, and what follows from it. */
  message: string;
  /** What to type. */
  hint?: string;
  /** Set on a warning or error that became a note because it concerns a hand-written model. */
  isLowered?: boolean;
}

/** A value with the problems met on the way to it. The value is absent when they made it impossible. */
export interface Result<T> {
  value?: T;
  diagnostics: Diagnostic[];
}

export function diagnostic(code: Code, message: string, location?: Location, hint?: string): Diagnostic {
  return { severity: CODES[code], code, message, ...(hint ? { hint } : {}), ...location };
}

export function isError({ severity }: Diagnostic): boolean {
  return severity === "error";
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(isError);
}

/** A mistake in an anchor, an included file or a default is met once per use, but is reported once. */
export function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  // The message of a schema error names the model, so it differs for each use. Its hint does not.
  const keyOf = (d: Diagnostic) =>
    `${d.file}:${d.sheet}:${d.line}:${d.column}:${d.code}:${SAME_MISTAKE.has(d.code) ? d.hint : d.message}`;
  return uniqueBy(diagnostics, keyOf);
}

const SAME_MISTAKE: ReadonlySet<string> = new Set<Code>(["unknown-key", "missing-key", "invalid-value"]);

/** A location as a short text, such as `models/dbtvault.yml:3:5`. */
export function whereIs({ file, line, column, sheet, cell }: Location): string {
  if (sheet !== undefined) return `${file}:${sheet}${cell ? `!${cell}` : ""}`;
  return [file, line, column].filter((part) => part !== undefined).join(":");
}
