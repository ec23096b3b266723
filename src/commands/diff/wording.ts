// The sentences that several kinds of finding share.
import type { Difference } from "./difference.ts";

export function fullRefresh(model: string): string {
  return `dbt run --full-refresh --select ${model}+`;
}

export function undoOrRebuild(model: string): string {
  return `Undo it, rewrite the loaded rows, or rebuild from the history that the sources still hold (${fullRefresh(model)}).`;
}

/** Says what changes and what follows, or that only the data can tell whether it does. */
export function explained(subject: string, plural: boolean, { cause, certain }: Difference, effect: string): string[] {
  if (certain) return [`${subject} ${plural ? "change" : "changes"}: ${cause}.`, capitalized(effect)];
  return [
    `${subject} may change: ${cause}.`,
    `Whether the values stay the same cannot be known from the files. If not, ${effect}`,
  ];
}

export function capitalized(text: string): string {
  return text.replace(/^./, (first) => first.toUpperCase());
}
