import { planRender, type RenderRequest } from "../../commands/render/plan.ts";
import { applyPlan } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";

export async function run(flags: Flags & RenderRequest, { cwd, env }: Host): Promise<Outcome> {
  const { value: plan, diagnostics } = await planRender(flags, cwd, env);
  return plan ? applyPlan(plan, diagnostics, flags) : { diagnostics };
}
