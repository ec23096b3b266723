import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import { completeMarts, outlineMarts } from "../packages/marts/complete.ts";
import { MARTS } from "../packages/marts/model-types.ts";
import type { Model } from "../vault/model.ts";
import { filledIn } from "./describe.ts";
import { readHandWritten } from "./hand-written/vault.ts";
import type { Workspace } from "./workspace.ts";

export type MartSetting = Pick<Workspace, "project" | "defaultsIn" | "handWrittenFiles">;

interface WithMarts {
  models: Model[];
  /** Those that have a mistake, or read one that has. */
  failed: Model[];
  diagnostics: Diagnostic[];
}

/** Completes the status satellites, dimensions and facts among the models. They may read hand-written ones too. */
export function withMarts(models: readonly Model[], setting: MartSetting, isForEdits = false): WithMarts {
  const outlined = isForEdits ? outlineMarts(models) : undefined;
  if (outlined) return { models: outlined, failed: [], diagnostics: [] };
  const { project } = setting;
  const { models: handWritten, unread } = readHandWritten(setting.handWrittenFiles(), setting, models);
  const all = [...models, ...handWritten].map((model) => filledIn(model, project));
  const { models: completed, diagnostics } = completeMarts(all, { unread, project });
  const result: WithMarts = { models: [], failed: [], diagnostics };
  for (const model of models) {
    const mart = completed.get(model.name);
    if (model.package !== MARTS.name) result.models.push(model);
    else if (mart) result.models.push({ ...mart, effectiveConfig: model.effectiveConfig });
    else result.failed.push(model);
  }
  return result;
}
