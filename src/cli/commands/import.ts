import { auditHint } from "../../checks/audits/tests.ts";
import { planImport } from "../../commands/import/plan.ts";
import { summary } from "../../commands/import/summary.ts";
import { atLevels } from "../../output/apply.ts";
import { applyPlan, wasWritten, withNextStep } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { load } from "../load.ts";

const NEXT = "Next: commit, then run dbtv-gen sql --overwrite to replace the hand-written files with generated ones.";

export async function run(flags: Flags & { from?: string }, host: Host): Promise<Outcome> {
  if (flags.from !== undefined) {
    const { importWorkbook } = await import("../import-workbook.ts");
    return importWorkbook(flags.from, flags, host);
  }
  const { value: workspace, diagnostics: broken } = await load(flags, host);
  if (!workspace) return { diagnostics: broken };
  const { value: plan, diagnostics } = await planImport(workspace, flags);
  if (!plan) return { diagnostics };
  const { rules } = workspace.options;
  const applied = await applyPlan(plan, [...diagnostics, ...atLevels(plan.aboutFiles, rules)], flags, rules);
  const { imported, left, described } = plan;
  const written = wasWritten(applied, flags);
  const text = (plan.files.length > 0 ? (applied.text ?? "") : "") + summary(plan, applied.diagnostics, written);
  const outcome = { ...applied, text, data: { imported, left, described } };
  return imported.length + described.length > 0
    ? withNextStep(outcome, flags, (imported.length > 0 ? auditHint(workspace) : "") + NEXT)
    : outcome;
}
