import { type Diagnostic, withoutRepeats } from "./diagnostic.ts";

export function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byName = (a = "", b = "") => Number(a > b) - Number(a < b);
  const byFile = (a: Diagnostic, b: Diagnostic) => byName(a.file, b.file) || byName(a.sheet, b.sheet);
  return withoutRepeats(diagnostics).sort(
    (a, b) => byFile(a, b) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}
