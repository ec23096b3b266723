import { diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { asList } from "../../base/value.ts";
import { DRY_RUN, numberedSteps, STEP_COMMANDS, STEPS } from "../../changes/migrations/steps.ts";
import type { MigratePlan } from "../../commands/migrate/plan.ts";
import { Reuse } from "../../load/reuse.ts";
import { atLevels, fails } from "../../output/apply.ts";
import { applyPlan } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { load } from "../load.ts";
import { planSince, withModels } from "../plan-migration.ts";

interface MigrateFlags extends Flags {
  ref?: string | string[];
}

const NO_STEPS = { migration: null, steps: [], tables: [] };

export async function run(flags: MigrateFlags, host: Host): Promise<Outcome> {
  const [ref = "HEAD", ...others] = asList(flags.ref);
  if (others.length > 0)
    return { diagnostics: [diagnostic("bad-command-line", "migrate takes one ref.")], data: NO_STEPS };
  const reuse = new Reuse();
  const { value: today, diagnostics } = await load(flags, host, { afterDeps: true, reuse });
  if (!today) return { diagnostics, data: NO_STEPS };
  const { rules } = today.options;
  const { value: planned, diagnostics: found } = await planSince(ref, today, { ...flags, reuse });
  diagnostics.push(...atLevels(found, rules));
  if (!planned) return { diagnostics, data: NO_STEPS };
  const nothing = `Nothing to migrate since ${ref}.\n`;
  if (planned.files.length === 0) return { diagnostics, files: [], text: nothing, data: NO_STEPS };

  const { value: plan, diagnostics: ofModels } = await withModels(planned, today, { ...flags, reuse });
  if (!plan) return { diagnostics: [...diagnostics, ...ofModels], data: NO_STEPS };
  const outcome = await applyPlan(plan, [...diagnostics, ...ofModels], flags, rules);
  const { migration, tables } = planned;
  if (fails(outcome.diagnostics, flags)) return { ...outcome, data: NO_STEPS };
  if (!migration) return { ...outcome, text: `${outcome.text}${nothing}`, data: NO_STEPS };
  const data = { migration: migration.path, steps: STEP_COMMANDS, tables };
  return { ...outcome, text: flags.check ? outcome.text : `${outcome.text}${stepsText(planned)}`, data };
}

function stepsText({ migration, summary }: MigratePlan): string {
  return [
    `\nMigration ${migration?.name}:`,
    ...summary.map((line) => `  ${line}`),
    "\nCommit these files with the change. In each target, before the next load:\n",
    ...numberedSteps(STEPS),
    `To see the statements first: ${DRY_RUN}\n`,
  ].join("\n");
}
