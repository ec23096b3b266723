import { groupBy, uniqueBy } from "../../base/collections.ts";
import type { OwnRules } from "../../load/extensions/rules.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { ModelOptions } from "../../vault/model.ts";
import type { RuleContext } from "../../vault/rule.ts";

/** A `validations-dir`, with the models and `metadv.yml` files that name it. */
export interface RuleFolder extends OwnRules, Pick<RuleContext, "models" | "entityModels"> {
  folder: string;
  /** For the findings that concern no model. */
  options: ModelOptions;
}

/** Loads the user's own rules. The code for that is itself loaded only where there are some. */
export async function ownRulesOf(workspace: Workspace): Promise<RuleFolder[]> {
  const { project, vault, derivations } = workspace;
  const named = vault.models.filter(({ options }) => options.validationsDir !== undefined);
  const byFolder = groupBy(named, ({ options }) => options.validationsDir);
  const firstModels = uniqueBy(named, ({ options }) => options.validationsDir);
  const optionSets = [
    ...derivations,
    workspace,
    ...firstModels.map(({ options, option }) => ({ options, place: (name: string) => option([name]) })),
  ];
  const folders: RuleFolder[] = [];
  for (const { options, place } of optionSets) {
    const { validationsDir: folder } = options;
    if (folder === undefined || folders.some((known) => known.folder === folder)) continue;
    const { loadRules } = await import("../../load/on-demand.ts");
    const loaded = await loadRules(project.root, folder, place("validations-dir"));
    const entityModels = derivations.filter((one) => one.options.validationsDir === folder).map(({ model }) => model);
    folders.push({ ...loaded, folder, options, models: byFolder.get(folder) ?? [], entityModels });
  }
  return folders;
}
