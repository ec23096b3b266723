import { planSql } from "../../sql/plan.ts";
import type { Loaded } from "../../workspace/load.ts";
import { applyPlan } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { load } from "../load.ts";

interface SqlFlags extends Flags {
  watch?: boolean;
}

export async function run(flags: SqlFlags, host: Host): Promise<Outcome> {
  if (!flags.watch) return generate(await load(flags, host), flags);
  const { watch } = await import("../watch.ts");
  return watch(flags, host, (loaded) => generate(loaded, flags));
}

async function generate({ value: workspace, diagnostics }: Loaded, flags: Flags): Promise<Outcome> {
  if (!workspace) return { diagnostics };
  const { value: plan, diagnostics: found } = await planSql(workspace, flags.select);
  const all = [...diagnostics, ...found];
  return plan ? applyPlan(plan, all, flags, workspace.options.rules) : { diagnostics: all };
}
