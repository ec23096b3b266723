import { type Diagnostic, withoutRepeats } from "./diagnostic.ts";

export function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byFile = ({ file: a = "" }: Diagnostic, { file: b = "" }: Diagnostic) => Number(a > b) - Number(a < b);
  return withoutRepeats(diagnostics).sort(
    (a, b) => byFile(a, b) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}
