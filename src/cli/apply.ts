import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import { count } from "../base/words.ts";
import { applyToDisk, atLevels, fails, fileResults } from "../output/apply.ts";
import { compare, type FileChange, isWrite } from "../output/compare.ts";
import type { FileAction, Plan } from "../output/plan.ts";
import type { ModelOptions } from "../vault/model.ts";
import type { Flags, Outcome } from "./command.ts";

const ACTIONS: readonly FileAction[] = ["created", "updated", "removed", "kept", "unchanged"];
const LONGEST_LIST = 40;

/**
 * Applies a plan as the flags say. `earlier` is what the run has found so far: with an error in it, or under
 * `--strict` a warning, nothing is written. `levels` is the project's `rules` option.
 */
export async function applyPlan(
  plan: Plan,
  earlier: readonly Diagnostic[],
  flags: Flags,
  levels: ModelOptions["rules"] = {},
): Promise<Outcome> {
  if (flags.check) {
    const { changes, diagnostics } = compare(plan, flags.overwrite ?? false);
    return checked(plan, changes, [...earlier, ...atLevels(diagnostics, levels)]);
  }
  const { changes, diagnostics } = await applyToDisk(plan, earlier, flags, levels);
  if (!changes) return { diagnostics, files: [] };
  return { diagnostics, files: fileResults(changes), text: summary(changes, flags.dryRun ?? false) };
}

export function wasWritten({ diagnostics }: Outcome, flags: Flags): boolean {
  return !flags.check && !flags.dryRun && !fails(diagnostics, flags);
}

/** Ends a command's output with what to do next, provided that its files were written. */
export function withNextStep(outcome: Outcome, flags: Flags, next: string): Outcome {
  return wasWritten(outcome, flags) ? { ...outcome, text: `${outcome.text ?? ""}${next}\n` } : outcome;
}

async function checked(plan: Plan, changes: readonly FileChange[], diagnostics: Diagnostic[]): Promise<Outcome> {
  const files = fileResults(changes);
  const drifted = changes.filter(
    (change) => isWrite(change) || (change.action === "kept" && change.after !== undefined),
  );
  const [first] = drifted;
  if (!first) return { diagnostics, files, text: `${count(changes.length, "file")} checked, all up to date.\n` };
  const { unifiedDiff } = await import("../output/unified-diff.ts");
  const message = `${count(drifted.length, "file is", "files are")} not what would be generated.`;
  const kept = new Set(drifted.filter(({ action }) => action === "kept").map(({ path }) => path));
  const keepsDraft = plan.files.some((file) => file.kind === "draft" && file.ifKept && kept.has(file.path));
  const otherFlag = keepsDraft ? "--update" : "--overwrite";
  const flag = kept.size > 0 ? `with ${otherFlag} in place of --check` : "without --check";
  const drift = diagnostic(
    "out-of-date",
    message,
    { file: first.path },
    `Run the command ${flag}, and commit the result.`,
  );
  return { diagnostics: [...diagnostics, drift], files, text: drifted.map(unifiedDiff).join("") };
}

function summary(changes: readonly FileChange[], dryRun: boolean): string {
  const changed = fileResults(changes.filter(({ action }) => action !== "unchanged"));
  const shown =
    dryRun || changed.length <= LONGEST_LIST ? changed : changed.filter(({ action }) => action === "removed");
  const totals = ACTIONS.map((action) => [changes.filter((change) => change.action === action).length, action])
    .filter(([amount]) => amount)
    .map((total) => total.join(" "));
  const line = totals.length > 0 ? `${count(changes.length, "file")}: ${totals.join(", ")}.` : "No files to write.";
  return `${shown.map(({ path, action }) => `${action.padEnd(8)}${path}\n`).join("")}${line}${dryRun ? " Dry run: nothing was written." : ""}\n`;
}
