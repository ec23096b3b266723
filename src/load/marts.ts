import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import { completeMarts } from "../packages/marts/complete.ts";
import { MARTS } from "../packages/marts/model-types.ts";
import type { Model } from "../vault/model.ts";
import { filledIn, type ModelSetting, modelIn } from "./hand-written/model.ts";
import { findOriginals, isUnderstood } from "./hand-written/originals.ts";

interface WithMarts {
  models: Model[];
  /** Those that have a mistake, or read one that has. */
  failed: Model[];
  diagnostics: Diagnostic[];
}

/** Completes the status satellites, dimensions and facts among the models. They may read hand-written ones too. */
export function withMarts(models: readonly Model[], setting: ModelSetting): WithMarts {
  const { project } = setting;
  const listed = new Set(models.map(({ name }) => name));
  const originals = findOriginals(project).filter(({ name }) => !listed.has(name));
  const understood = originals.flatMap((original) => (isUnderstood(original) && modelIn(original, setting)) || []);
  const handWritten = new Set(understood.map(({ name }) => name));
  const unread = originals.filter(({ name }) => !handWritten.has(name));
  const all = [...models, ...understood].map((model) => filledIn(model, project));
  const { models: completed, diagnostics } = completeMarts(all, { unread, handWritten, project });
  const result: WithMarts = { models: [], failed: [], diagnostics };
  for (const model of models) {
    const mart = completed.get(model.name);
    if (model.package !== MARTS.name) result.models.push(model);
    else if (mart) result.models.push({ ...mart, effectiveConfig: model.effectiveConfig });
    else result.failed.push(model);
  }
  return result;
}
