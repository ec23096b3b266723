import { checkRemainder } from "../checks/rules/run.ts";
import { planSql } from "../commands/sql/plan.ts";
import type { Loaded } from "../load/load.ts";
import { applyPlan } from "./apply.ts";
import type { Flags, Outcome } from "./command.ts";

/** Checks the vault and applies its SQL as the flags say. `validate` does the same as a dry run. */
export async function generate({ value: workspace, remainder, diagnostics }: Loaded, flags: Flags): Promise<Outcome> {
  if (remainder) return { diagnostics: [...diagnostics, ...(await checkRemainder(remainder, flags.select))] };
  if (!workspace) return { diagnostics };
  const { value: plan, diagnostics: found } = await planSql(workspace, flags.select);
  const all = [...diagnostics, ...found];
  return plan ? applyPlan(plan, all, flags, workspace.options.rules) : { diagnostics: all };
}
