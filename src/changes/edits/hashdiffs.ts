// Keeps a satellite's hashdiff in step with its payload.

import { isMapping, mappingOf } from "../../base/value.ts";
import type { ValueEdit } from "../../config/edits/edit.ts";
import { argumentAt, hashdiffEdit, hashInputsPath } from "../../packages/edit-form.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { stageChain } from "../../vault/lineage/stages.ts";
import { type Computed, formerNames, formulaFor, originOf } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Column } from "../../vault/table.ts";
import type { Vault } from "../../vault/vault.ts";
import { type Edits, locationOf } from "./edits.ts";
import { readersOf } from "./mentions.ts";
import { operandText } from "./stages.ts";

/** What becomes of a list of columns. */
export interface ListChange {
  add: readonly string[];
  remove: readonly string[];
  rename: readonly { from: string; to: string }[];
}

function hashdiffColumn({ table }: Model): Column | undefined {
  return table.columns.find(({ role }) => role === "hashdiff");
}

/** The formula of a satellite's hashdiff, where one of the vault's stages has it. */
export function hashdiffOf(vault: Vault, model: Model): Computed | undefined {
  const column = hashdiffColumn(model);
  if (!column) return undefined;
  for (const stage of stageChain(vault, model.table.inputs[0])) {
    const formula = formulaFor(stage.table, column.from?.[0] ?? column.name);
    if (formula) return formula.hash ? { model: stage, formula } : undefined;
  }
  return undefined;
}

/** The edits of a list that has the `present` items. Each keeps its place, since the order of a hash may count. */
export function listEdits(path: ValueEdit["path"], present: readonly string[], change: ListChange): ValueEdit[] {
  const ids = new Set(present.map(columnId));
  const has = (name: string) => ids.has(columnId(name));
  if (present.length > 0 && listAfter(present, change).length === 0) return [{ kind: "remove", path }];
  return [
    ...change.rename
      .filter(({ from }) => has(from))
      .map(({ from, to }): ValueEdit => ({ kind: "replace-item", path, item: from, by: to })),
    ...change.add.filter((name) => !has(name)).map((item): ValueEdit => ({ kind: "add-item", path, item })),
    ...change.remove.filter(has).map((item): ValueEdit => ({ kind: "remove-item", path, item })),
  ];
}

export function listAfter(present: readonly string[], { add, remove, rename }: ListChange): string[] {
  const gone = new Set(remove.map(columnId));
  const renamed = new Map(rename.map(({ from, to }) => [columnId(from), to]));
  const kept = present.filter((name) => !gone.has(columnId(name))).map((name) => renamed.get(columnId(name)) ?? name);
  const ids = new Set(kept.map(columnId));
  return [...kept, ...add.filter((name) => !ids.has(columnId(name)))];
}

/** `covered` is for a hashdiff that lists its columns, and `excluded` for one that lists those that it leaves out. */
export function changeHashdiff(edits: Edits, model: Model, covered: ListChange, excluded: ListChange): void {
  const { vault } = edits;
  const column = hashdiffColumn(model);
  if (!column) return;
  const hashdiff = hashdiffOf(vault, model);
  if (!hashdiff) {
    const stage = model.table.inputs[0]?.name;
    const message = `No config says how ${stage} makes ${column.name}, so it cannot be kept in step with the payload of ${model.name}.`;
    edits.refuse(message, locationOf(model));
    return;
  }
  const { model: stage, formula } = hashdiff;
  const path = hashInputsPath(stage, formula);
  if (formula.operands.some(({ kind }) => kind === "jinja")) {
    edits.refuse(
      `${formula.name} has Jinja, and only dbt knows which columns it covers.`,
      stage.argument(path).locate(),
    );
    return;
  }
  // A hashdiff may cover a payload column under the name that it has in the source.
  const namesOf = (name: string) => formerNames(vault, originOf(vault, model.table.inputs[0], name), name);
  const change = formula.hash?.excludes ? excluded : { ...covered, remove: covered.remove.flatMap(namesOf) };
  const present = formula.operands.map(operandText);
  const needed = listEdits(path, present, change);
  if (needed.length > 0 && isShared(vault, model, hashdiff))
    giveOwn(edits, model, hashdiff, listAfter(present, change));
  else for (const edit of needed) edits.inArguments(stage, edit);
}

/** Whether another table compares its own payload by it. A table that only tracks hashdiffs should follow the change. */
function isShared(vault: Vault, model: Model, { model: stage, formula }: Computed): boolean {
  const below = new Set([stage]);
  for (const reached of below) {
    if (reached.table.kind === "stage") for (const reader of readersOf(vault, reached)) below.add(reader);
  }
  const hasPayload = ({ table }: Model) => table.passThrough || table.columns.some(({ role }) => role === "payload");
  return [...below].some(
    (other) => other !== model && hasPayload(other) && hashdiffOf(vault, other)?.formula === formula,
  );
}

/** Gives a table a hashdiff of its own in the stage. The others keep the shared one, and no stored column is renamed. */
function giveOwn(edits: Edits, model: Model, { model: stage, formula }: Computed, columns: string[]): void {
  const column = hashdiffColumn(model);
  const wish = `${model.name}_hashdiff`;
  const stem = formula.name === formula.name.toUpperCase() ? wish.toUpperCase() : wish;
  let name = stem;
  for (let number = 2; formulaFor(stage.table, name); number++) name = `${stem}_${number}`;
  const shared = argumentAt(stage, formula.path);
  const value = isMapping(shared) ? mappingOf(new Map([...Object.entries(shared), ["columns", columns]])) : columns;
  edits.inArguments(stage, { kind: "set", path: formula.path.with(-1, name), value });
  if (column) edits.inArguments(model, hashdiffEdit(column.path, name, column.name));
}
