import { resolve } from "node:path";
import { diagnostic } from "../base/diagnostics/diagnostic.ts";
import { relativeTo, tidyPath } from "../base/paths.ts";
import { planWorkbookImport, WORKBOOK_PACKAGE } from "../commands/import/workbook/plan.ts";
import { results, summary } from "../commands/import/workbook/summary.ts";
import { loadProject } from "../dbt/load-project.ts";
import { packageNamed } from "../packages/index.ts";
import { applyPlan, wasWritten, withNextStep } from "./apply.ts";
import type { Flags, Host, Outcome } from "./command.ts";

const NEXT = "Next: check the guesses and sources.yml, then run dbtv-gen sql.";

/** `import --from WORKBOOK`. */
export async function importWorkbook(from: string, flags: Flags, { cwd, env }: Host): Promise<Outcome> {
  if (flags.package !== undefined && packageNamed(flags.package) !== WORKBOOK_PACKAGE) {
    const message = `A TurboVault workbook describes models for ${WORKBOOK_PACKAGE.name}, not for ${flags.package}.`;
    return { diagnostics: [diagnostic("bad-command-line", message, undefined, "Remove --package.")] };
  }
  const { value: project, diagnostics: notFound } = loadProject({ cwd, env, projectPath: flags.projectPath });
  if (!project) return { diagnostics: notFound };
  const file = relativeTo(project.root, resolve(cwd, tidyPath(from)));
  const { value: plan, diagnostics } = await planWorkbookImport(project, file);
  if (!plan) return { diagnostics };
  const applied = await applyPlan(plan, diagnostics, flags, plan.levels);
  const isComplete = !applied.files?.some(({ action }) => action === "kept");
  const text = (applied.text ?? "") + summary(plan, isComplete && wasWritten(applied, flags));
  const outcome = { ...applied, text, data: results(plan) };
  return isComplete ? withNextStep(outcome, flags, NEXT) : outcome;
}
