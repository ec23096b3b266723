import { count } from "../../base/words.ts";
import { auditHint } from "../../checks/audits/tests.ts";
import { planDocs } from "../../commands/docs/plan.ts";
import { modelNamesIn } from "../../commands/docs/select-models.ts";
import { catalogCommand } from "../../dbt/dbt-version.ts";
import { withHandWritten } from "../../load/hand-written/vault.ts";
import type { Workspace } from "../../load/workspace.ts";
import { atLevels } from "../../output/apply.ts";
import { isWrite } from "../../output/compare.ts";
import { applyPlan, withNextStep } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { load } from "../load.ts";

interface DocsFlags extends Flags {
  args?: string;
  handWritten?: boolean;
}

export async function run(flags: DocsFlags, host: Host): Promise<Outcome> {
  const { value: names, diagnostics: badArgs } = modelNamesIn(flags.args);
  if (!names) return { diagnostics: badArgs };
  const { value: workspace, diagnostics } = await load(flags, host, { asWritten: true });
  if (!workspace) return { diagnostics };
  const request = { patterns: flags.select, names, overwrite: flags.overwrite, handWritten: flags.handWritten };
  const { value: plan, diagnostics: found } = planDocs(workspace, request);
  const { rules } = workspace.options;
  const all = [...diagnostics, ...atLevels(found, rules)];
  const leftOut = leftOutLine(workspace, flags.handWritten);
  if (!plan) return { diagnostics: all, text: leftOut };
  const applied = await applyPlan(plan, all, flags, rules);
  const outcome = { ...applied, text: (applied.text ?? "") + leftOut };
  const next = `Next: run ${catalogCommand(workspace.project)} again, so that dbt reads the tests, then dbterd run for the diagram.`;
  const hint = outcome.files?.some(isWrite) ? auditHint(workspace) : "";
  return plan.files.length > 0 ? withNextStep(outcome, flags, hint + next) : outcome;
}

/** Mentions the flag, unless the project has made its choice. With the flag, says where that choice overrules it. */
function leftOutLine(workspace: Workspace, isAsked = false): string {
  const { models } = withHandWritten(workspace).vault;
  const choice = isAsked ? false : undefined;
  const { length } = models.filter(({ handWritten, options }) => handWritten && options.handWritten.docs === choice);
  if (length === 0) return "";
  const amount = count(length, "hand-written model");
  return isAsked
    ? `Left out: ${amount}, for which a config sets hand_written: { docs: false }.\n`
    : `To describe and audit ${amount} too, add --hand-written.\n`;
}
