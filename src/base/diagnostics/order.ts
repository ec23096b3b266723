import { compareText } from "../collections.ts";
import { type Diagnostic, withoutRepeats } from "./diagnostic.ts";

export function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byFile = (a: Diagnostic, b: Diagnostic) => compareText(a.file, b.file) || compareText(a.sheet, b.sheet);
  return withoutRepeats(diagnostics).sort(
    (a, b) => byFile(a, b) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}
