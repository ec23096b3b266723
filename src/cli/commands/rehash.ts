import { planRehash } from "../../commands/rehash/plan.ts";
import { stepsText } from "../../commands/rehash/steps.ts";
import { atLevels, fails } from "../../output/apply.ts";
import { applyPlan } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { load } from "../load.ts";

const NO_STEPS = { steps: [], tables: [] };

export async function run(flags: Flags, host: Host): Promise<Outcome> {
  const { value: workspace, diagnostics } = await load(flags, host);
  if (!workspace) return { diagnostics, data: NO_STEPS };
  const { value: plan, diagnostics: found } = planRehash(workspace, flags.select);
  const { rules } = workspace.options;
  const all = [...diagnostics, ...atLevels(found, rules)];
  if (!plan) return { diagnostics: all, data: NO_STEPS };
  const outcome = await applyPlan(plan, all, flags, rules);
  // A macro that a person has edited may do something else than these steps expect.
  const isKept = outcome.files?.some(({ action }) => action === "kept");
  if (isKept || fails(outcome.diagnostics, flags)) return { ...outcome, failed: true, data: NO_STEPS };
  const { steps, tables } = plan;
  const text = flags.check ? outcome.text : `${outcome.text}${stepsText(steps, tables)}\n`;
  return { ...outcome, text, data: { steps: steps.map(({ command }) => command), tables } };
}
