import { auditHint } from "../../checks/audits/tests.ts";
import { planDocs } from "../../commands/docs/plan.ts";
import { modelNamesIn } from "../../commands/docs/select-models.ts";
import { catalogCommand } from "../../dbt/dbt-version.ts";
import { atLevels } from "../../output/apply.ts";
import { isWrite } from "../../output/compare.ts";
import { applyPlan, withNextStep } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { load } from "../load.ts";

interface DocsFlags extends Flags {
  args?: string;
}

export async function run(flags: DocsFlags, host: Host): Promise<Outcome> {
  const { value: names, diagnostics: badArgs } = modelNamesIn(flags.args);
  if (!names) return { diagnostics: badArgs };
  const { value: workspace, diagnostics } = await load(flags, host, { asWritten: true });
  if (!workspace) return { diagnostics };
  const request = { patterns: flags.select, names, overwrite: flags.overwrite };
  const { value: plan, diagnostics: found } = planDocs(workspace, request);
  const { rules } = workspace.options;
  const all = [...diagnostics, ...atLevels(found, rules)];
  if (!plan) return { diagnostics: all };
  const outcome = await applyPlan(plan, all, flags, rules);
  const next = `Next: run ${catalogCommand(workspace.project)} again, so that dbt reads the tests, then dbterd run for the diagram.`;
  const hint = outcome.files?.some(isWrite) ? auditHint(workspace) : "";
  return plan.files.length > 0 ? withNextStep(outcome, flags, hint + next) : outcome;
}
