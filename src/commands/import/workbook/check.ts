import { cached } from "../../../base/collections.ts";
import { type Diagnostic, type Result, whereIs } from "../../../base/diagnostics/diagnostic.ts";
import { runRules } from "../../../checks/rules/run.ts";
import type { Project } from "../../../dbt/project.ts";
import { loadVault } from "../../../load/load.ts";
import type { WorkbookModel } from "../../../load/turbovault/model.ts";
import { modelText } from "../../../packages/model-text.ts";
import type { Model } from "../../../vault/model.ts";
import type { WorkbookConfig } from "./configs.ts";

const ENTRY_START = /^ {4}- name:/;

/** Loads the new configs in memory, generates their models and runs the rules over them. */
export async function checkConfigs(project: Project, configs: readonly WorkbookConfig[]): Promise<Result<Model[]>> {
  const unsaved = new Map(configs.map(({ path, text }) => [path, text]));
  const { value: workspace, diagnostics: ofLoading } = await loadVault(project, { unsaved });
  const models = workspace?.vault.models.filter(({ configFile }) => unsaved.has(configFile));
  const ofModels =
    workspace && models
      ? [...models.flatMap((model) => modelText(model, workspace).diagnostics), ...(await runRules(workspace, models))]
      : [];
  const byPath = new Map(configs.map((config) => [config.path, config]));
  // The rules read the declared sources from the disk, where the new ones are not yet.
  const found = [...ofLoading, ...ofModels].filter(({ code }) => code !== "unknown-source");
  return { value: models, diagnostics: found.map((one) => withCell(one, byPath.get(one.file ?? ""))) };
}

/** After an error the config is not written, so only the cell can be looked at. */
function withCell(found: Diagnostic, config: WorkbookConfig | undefined): Diagnostic {
  const model = config && modelsByLine(config)[(found.line ?? 0) - 1];
  if (!model) return found;
  if (found.severity === "error") return { ...found, sourceLine: undefined, ...model.at };
  const origin = `${model.name} comes from ${whereIs(model.at)}.`;
  return { ...found, hint: found.hint ? `${found.hint}\n${origin}` : origin };
}

const modelsByLine = cached(({ text, models }: WorkbookConfig): (WorkbookModel | undefined)[] => {
  let index = -1;
  return text.split("\n").map((line) => {
    if (ENTRY_START.test(line)) index += 1;
    return models[index];
  });
});
