import { groupBy } from "../../base/collections.ts";
import { type Diagnostic, withoutRepeats } from "../../base/diagnostics/diagnostic.ts";
import { count } from "../../base/words.ts";
import type { Import } from "./plan.ts";

/** How many models were imported, which were left and why, and what the rules found. */
export function summary(
  { imported, left, described }: Import,
  diagnostics: readonly Diagnostic[],
  written: boolean,
): string {
  const total = imported.length + left.length;
  if (total + described.length === 0)
    return "Nothing to import: no hand-written model calls a macro of a vault package.\n";
  const lines = [
    total > 0
      ? `${written ? "Imported" : "Can import"} ${imported.length} of ${count(total, "model")}.`
      : "Nothing new to import.",
    ...(described.length > 0 ? [`${count(described.length, "model is", "models are")} in a config already.`] : []),
    ...(left.length > 0 ? ["Left hand-written:"] : []),
    ...left.map(({ path, line, reason }) => `  ${path}:${line}: ${reason}`.replace(/\p{Cc}/gu, " ")),
    ...(imported.length > 0 ? [findings(diagnostics)] : []),
  ];
  return `${lines.join("\n")}\n`;
}

function findings(diagnostics: readonly Diagnostic[]): string {
  const warnings = withoutRepeats(diagnostics).filter(
    ({ severity, code }) => severity === "warning" && code !== "differs-from-config",
  );
  const codes = [...groupBy(warnings, ({ code }) => code)].sort(([, a], [, b]) => b.length - a.length);
  const amounts = codes.map(([code, { length }]) => `${length} ${code}`).join(", ");
  return warnings.length > 0
    ? `The rules give ${count(warnings.length, "warning")}: ${amounts}.`
    : "The rules find nothing wrong.";
}
