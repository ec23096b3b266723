// The time between `import` and `sql --overwrite`, when a model has both an entry and a person's file.
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { own } from "../../base/value.ts";
import { count } from "../../base/words.ts";
import type { Project } from "../../dbt/project.ts";
import { isRenderedLate, modelText } from "../../packages/model-text.ts";
import type { CallConventions } from "../../packages/package.ts";
import type { Model } from "../../vault/model.ts";
import type { Workspace } from "../workspace.ts";
import { differenceOf } from "./compare.ts";
import { findOriginals, isUnderstood, meaningOf, type Original, offsetOfKey } from "./originals.ts";
import type { Meaning } from "./read-model.ts";
import { orRefusal, Refusal } from "./refusal.ts";

const HOOK_HINT =
  "dbt renders a config's hook when it runs it. If that is acceptable, write the hook as one quoted string with {{ }} inside.";

/** Why generating a model would not give its hand-written file's meaning, if so. */
export function mismatch(
  original: Original<Meaning>,
  model: Model,
  text: string,
  project: Project,
  rewrites?: CallConventions["rewrites"],
): Refusal | undefined {
  const changed = (how: string, key?: string) => {
    const note = key === undefined ? undefined : own(rewrites, key);
    const hint = note?.hint ?? (key && isRenderedLate(key) ? HOOK_HINT : undefined);
    return new Refusal(`${note ? `${note.reason}: ` : ""}once generated, ${how}`, offsetOfKey(original, key), hint);
  };
  if (model.path !== original.path) return changed(`its file would be ${model.path}`);
  const generated = meaningOf(text, model.path, project);
  if (!generated || generated instanceof Refusal) return changed(generated?.reason ?? "it would call no vault macro");
  const found = orRefusal(() => differenceOf(original, generated, project));
  return found instanceof Refusal ? found : found && changed(found.text, found.key);
}

/** Why a model's file differs from what its entry generates, if it does. */
export function mismatchWithEntry(original: Original, workspace: Workspace): Refusal | undefined {
  const model = workspace.vault.byName.get(original.name);
  const text = model && modelText(model, workspace).value;
  if (!model || text === undefined) return new Refusal("its entry generates no model", 0);
  return isUnderstood(original) ? mismatch(original, model, text, workspace.project) : (original.reading as Refusal);
}

/**
 * Puts one message in place of the `kept` ones about files that say the same as their entries. Any other file keeps its
 * own, since to overwrite it would lose something.
 */
export function withImportedAsOne(kept: readonly Diagnostic[], workspace: Workspace): Diagnostic[] {
  const paths = new Set(kept.map(({ file }) => file));
  const originals = findOriginals(workspace.project).filter(({ path }) => paths.has(path));
  const imported = new Set(originals.filter((found) => !mismatchWithEntry(found, workspace)).map(({ path }) => path));
  const first = kept.find(({ file = "" }) => imported.has(file));
  if (!first) return [...kept];
  const files = count(imported.size, "imported model is", "imported models are");
  const message = `${files} still hand-written, so a change to the config has no effect: commit, then run dbtv-gen sql --overwrite.`;
  const location = { file: first.file ?? "", line: 1, column: 1 };
  const summary = { ...diagnostic("hand-written-file", message, location), severity: first.severity };
  return [summary, ...kept.filter(({ file = "" }) => !imported.has(file))];
}
