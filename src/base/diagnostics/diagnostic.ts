import { groupBy } from "../collections.ts";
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
  /** Set on a note that would be a warning or an error, if it did not come of a hand-written model. */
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

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === "error");
}

/** A mistake in an anchor, an included file or a default is met once per use, but is reported once. */
export function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  // A schema error's message names the model that met it, so there the hint tells two mistakes at one place apart.
  const keyOf = (d: Diagnostic) =>
    `${d.file}:${d.sheet}:${d.line}:${d.column}:${d.code}:${SAME_MISTAKE.has(d.code) ? d.hint : d.message}`;
  return [...groupBy(diagnostics, keyOf).values()].flatMap((group) => group.slice(0, 1));
}

const SAME_MISTAKE: ReadonlySet<string> = new Set<Code>(["unknown-key", "missing-key", "invalid-value"]);

/** A location as a short text, which serves as a `cause` too. */
export function whereIs({ file, line, column, sheet, cell }: Location): string {
  if (sheet !== undefined) return `${file}:${sheet}${cell ? `!${cell}` : ""}`;
  return [file, line, column].filter((part) => part !== undefined).join(":");
}
