import { groupBy } from "../base/collections.ts";
import type { ModelEntry } from "../config/read-configs.ts";
import type { Model } from "../vault/model.ts";
import { createVault } from "../vault/vault.ts";
import { inventoryOf } from "./inventory.ts";
import type { Workspace } from "./workspace.ts";

/** An entry with an error, and its final name where that is known. */
export interface Broken {
  spec: ModelEntry["spec"];
  name?: string;
}

const HOLDS_NO_KEY = /sat|^(xts|pit|bridge|dimension|fact)$/i;

/**
 * The workspace without the models that have an error, or undefined if none is left. The rules then take those for
 * models of which nothing is known. `mayLackAny` says that errors have also hidden entries, as a YAML error does.
 */
export function remainderOf(
  workspace: Workspace,
  broken: readonly Broken[],
  mayLackAny: boolean,
): Workspace | undefined {
  const { vault, options, derivations } = workspace;
  const names = new Set(broken.flatMap(({ name }) => name ?? []));
  // A name that is not final may still get a prefix.
  const endings = new Set(broken.flatMap(({ name, spec }) => (name === undefined ? String(spec.name ?? "") : [])));
  const hasKnownEnding = (name: string) => endings.has("") || [...name].some((_, i) => endings.has(name.slice(i)));
  const isBroken = (name: string) =>
    names.has(name) || (!vault.byName.has(name) && (mayLackAny || hasKnownEnding(name)));
  const stages = stagesOver(vault.models, (name) => names.has(name) || (isBroken(name) && !isFile(workspace, name)));
  for (const { name } of stages) names.add(name);
  const models = vault.models.filter(({ name }) => !names.has(name));
  if (models.length === 0) return undefined;
  // The packs are not run, so the models that they write are not known either.
  const hasPacks =
    derivations.some(({ packFiles }) => packFiles) ||
    [options, ...models.map((model) => model.options)].some(({ templates }) => templates !== undefined);
  const unread = {
    mayBeNamed: (name: string) => hasPacks || isBroken(name),
    mayHoldKeys: mayLackAny || stages.size > 0 || broken.some(({ spec }) => !HOLDS_NO_KEY.test(spec.model_type)),
  };
  return { ...workspace, vault: createVault(models), unread };
}

/** Whether a model or seed of this name is written by hand. */
function isFile(workspace: Workspace, name: string): boolean {
  return inventoryOf(workspace).handWritten(name).length > 0;
}

/** The stages that pass on the columns of such models, directly or not. What they give is as unknown. */
function stagesOver(models: readonly Model[], isUnknown: (name: string) => boolean): Set<Model> {
  const stages = models.filter(({ table }) => table.kind === "stage" && table.inputs[0] && !table.inputs[0].source);
  const readers = groupBy(stages, ({ table }) => table.inputs[0]?.name ?? "");
  const found = new Set([...readers].flatMap(([name, over]) => (isUnknown(name) ? over : [])));
  for (const stage of found) for (const reader of readers.get(stage.name) ?? []) found.add(reader);
  return found;
}
