import { checkRemainder } from "../checks/rules/run.ts";
import { withKeptFilesSummed } from "../commands/sql/kept.ts";
import { planSql } from "../commands/sql/plan.ts";
import type { Scope, SqlRequest } from "../commands/sql/scope.ts";
import type { Loaded } from "../load/load.ts";
import type { Plan } from "../output/plan.ts";
import { applyPlan } from "./apply.ts";
import type { Flags, Outcome } from "./command.ts";

/** Checks the vault and applies its SQL as the flags say. `validate` does the same as a dry run. */
export async function generate(
  { value: workspace, remainder, diagnostics }: Loaded,
  flags: Flags,
  { verified, ...request }: SqlRequest & Pick<Plan, "verified"> = {},
): Promise<Outcome & { scope?: Scope }> {
  if (remainder) return { diagnostics: [...diagnostics, ...(await checkRemainder(remainder, flags.select))] };
  if (!workspace) return { diagnostics };
  const asked = { ...request, select: flags.select, allowsWarnings: !flags.strict && !flags.check };
  const { value: plan, diagnostics: found, scope } = await planSql(workspace, asked);
  const all = [...diagnostics, ...found];
  if (!plan) return { diagnostics: all, scope };
  const outcome = await applyPlan({ ...plan, verified }, all, flags, workspace.options.rules);
  return { ...outcome, diagnostics: await withKeptFilesSummed(outcome.diagnostics, workspace), scope };
}
