import { resolve } from "node:path";
import { tidyPath } from "../../base/paths.ts";
import { count } from "../../base/words.ts";
import type { Choices } from "../../changes/draft/choices.ts";
import type { DraftRequest } from "../../changes/draft/plan.ts";
import type { UpdateRequest } from "../../changes/draft/update/vault-update.ts";
import { type Preparation, planInit } from "../../commands/init/plan.ts";
import { loadProject } from "../../dbt/load-project.ts";
import type { Project } from "../../dbt/project.ts";
import { packageOption } from "../../load/load.ts";
import type { MacroPackage } from "../../packages/package.ts";
import { applyPlan, withNextStep } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";

interface InitFlags extends Flags, Choices {
  from?: string[];
  update?: boolean;
  renamed?: string[];
}

export async function run(flags: InitFlags, { cwd, env }: Host): Promise<Outcome> {
  const chosen = packageOption(flags.package);
  if (chosen.diagnostics.length > 0) return { diagnostics: chosen.diagnostics };
  const { value: project, diagnostics: notFound } = loadProject({ cwd, env, projectPath: flags.projectPath });
  if (!project) return { diagnostics: notFound };
  const from = flags.from?.map((file) => resolve(cwd, tidyPath(file)));
  const request = from && { ...flags, from, package: chosen.value };
  if (request && flags.update) return updated(project, request, flags);
  const { value: plan, diagnostics } = await planInit(project, chosen.value?.name);
  if (!plan) return { diagnostics };
  if (request) return withDraft(plan, project, request, flags);
  return withNextStep(await applyPlan(plan, diagnostics, flags), flags, nextStep(plan, chosen.value));
}

function nextStep({ keptRoot, missingHint, hasHandWritten }: Preparation, chosen: MacroPackage | undefined): string {
  const lines = [
    keptRoot && `${keptRoot} already exists and was not changed.`,
    keptRoot && chosen && `To write for ${chosen.name}, its defaults need the line: package: ${chosen.name}`,
    missingHint && `For completion in an editor, its first line should be:\n${missingHint}`,
    hasHandWritten()
      ? "Next: run dbtv-gen validate to check your hand-written vault, and dbtv-gen import to turn it into configs."
      : "Next: describe your models in a dbtvault.yml in a folder of models, then run dbtv-gen sql.",
  ];
  return lines.filter(Boolean).join("\n");
}

async function withDraft(plan: Preparation, project: Project, request: DraftRequest, flags: Flags): Promise<Outcome> {
  const { planDraft } = await import("../../changes/draft/plan.ts");
  const { value: draft, diagnostics } = await planDraft(project, request);
  if (!draft) return { diagnostics };
  const { files, config, models, left } = draft;
  const applied = await applyPlan({ ...plan, files: [...plan.files, ...files] }, diagnostics, flags);
  const outcome = { ...applied, data: { models, left } };
  if (applied.files?.some(({ path, action }) => path === config && action === "kept")) return outcome;
  const next = `${config} has ${count(models.length, "model")}. Next: check the guesses in it, then run dbtv-gen sql.`;
  return withNextStep(outcome, flags, next);
}

async function updated(project: Project, request: UpdateRequest, flags: Flags): Promise<Outcome> {
  const { planUpdate } = await import("../../changes/draft/update/plan.ts");
  const { value: update, diagnostics } = await planUpdate(project, request);
  if (!update) return { diagnostics };
  const { files, config, models, left, changes } = update;
  const applied = await applyPlan({ root: project.root, files }, diagnostics, flags);
  const list = changes.map(({ table, change }) => `${table}: ${change}.\n`).join("");
  const outcome = { ...applied, text: applied.text && list + applied.text, data: { models, left, changes } };
  const next =
    "Next: check the changes, then run dbtv-gen migrate, which also updates the models.\nIf it has nothing to migrate, run dbtv-gen sql. Commit after that, not before.";
  return withNextStep(outcome, flags, changes.length > 0 ? next : `${config} needs no change.`);
}
