import { planInit } from "../../init/plan.ts";
import { loadProject } from "../../project/load-project.ts";
import { packageOption } from "../../workspace/load.ts";
import { applyPlan, withNextStep } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";

export async function run(flags: Flags, { cwd, env }: Host): Promise<Outcome> {
  const chosen = packageOption(flags.package);
  if (chosen.diagnostics.length > 0) return { diagnostics: chosen.diagnostics };
  const { value: project, diagnostics: notFound } = loadProject({ cwd, env, projectPath: flags.projectPath });
  if (!project) return { diagnostics: notFound };
  const { value: plan, diagnostics } = await planInit(project, chosen.value?.name);
  if (!plan) return { diagnostics };
  const next = plan.missingHint
    ? `The root config is left as it is. For completion in an editor, its first line should be:\n${plan.missingHint}`
    : "Next: describe your models in a dbtvault.yml in a folder of models, then run dbtv-gen sql.";
  return withNextStep(await applyPlan(plan, diagnostics, flags), flags, next);
}
