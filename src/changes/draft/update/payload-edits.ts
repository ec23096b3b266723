import type { SourceColumn } from "../../../load/sources/table.ts";
import { hashInputsPath, payloadPath } from "../../../packages/edit-form.ts";
import { withoutCalls } from "../../../syntax/jinja/write.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { formulaFor } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { describe, type Edits, notePath } from "../../edits/edits.ts";
import { hashdiffOf, listEdits } from "../../edits/hashdiffs.ts";
import { readersOf } from "../../edits/mentions.ts";
import { changePayload, payloadOf } from "../../edits/payload.ts";
import { operandText } from "../../edits/stages.ts";
import type { Restored } from "../rebuild.ts";
import { columnsHolding } from "./stage-edits.ts";

/** Names are those of the stage's input. */
export interface PayloadUpdate {
  lost: readonly string[];
  renamed: readonly { from: string; to: string }[];
  added: readonly { name: string; column: SourceColumn }[];
  /** The satellite that gets the added columns. */
  taker?: Model;
}

/** The tables that store columns of the stage as payload. */
export function payloadTables({ vault }: Edits, stage: Model): Model[] {
  return readersOf(vault, stage).filter(
    (model) => model.table.keepsHistory && payloadPath(model) && !model.table.status,
  );
}

export function updatePayloads(edits: Edits, stage: Model, update: PayloadUpdate): void {
  const tables = payloadTables(edits, stage);
  for (const model of tables) {
    const holding = (column: string) => columnsHolding(model, stage, column).filter(({ role }) => role === "payload");
    const isStored = (column: string) => model.table.passThrough !== undefined || holding(column).length > 0;
    const lost = update.lost.flatMap(holding).map(({ name }) => name);
    const rename = update.renamed.filter(({ from }) => isStored(from));
    const added = model === update.taker ? update.added : [];
    if (added.length === 0 && lost.length > 0 && lost.length === payloadOf(model).length)
      emptyPayload(edits, model, stage);
    else if (lost.length + rename.length + added.length > 0)
      changePayload(edits, model, { add: added.map(({ name }) => name), lost, rename });
    for (const { name, column } of added)
      if (column.comment) describe(edits, model, withoutCalls(column.comment), name);
  }
  // A hashdiff may cover a column that its owner has taken out of the payload.
  const unstored = (column: string) => !tables.some((model) => columnsHolding(model, stage, column).length > 0);
  const change = {
    add: [],
    remove: update.lost.filter(unstored),
    rename: update.renamed.filter(({ from }) => unstored(from)),
  };
  for (const formula of stage.table.formulas.filter(({ hash }) => hash?.purpose === "hashdiff")) {
    for (const edit of listEdits(hashInputsPath(stage, formula), formula.operands.map(operandText), change))
      edits.inArguments(stage, edit);
  }
}

/** The satellite stays for the history that it has. A hashdiff needs an input, and the key never changes. */
function emptyPayload(edits: Edits, model: Model, stage: Model): void {
  const [path, hashdiff] = [payloadPath(model), hashdiffOf(edits.vault, model)];
  const parts = formulaFor(stage.table, model.table.key[0] ?? "")?.operands.map(operandText);
  if (!path || !hashdiff || !parts) {
    changePayload(edits, model, { lost: payloadOf(model) });
    return;
  }
  edits.inArguments(model, { kind: "remove", path });
  edits.inArguments(hashdiff.model, {
    kind: "set",
    path: hashInputsPath(hashdiff.model, hashdiff.formula),
    value: parts,
  });
  for (const name of payloadOf(model)) {
    if (model.columnNotes.has(columnId(name))) edits.inEntry(model, { kind: "remove", path: notePath(model, name) });
  }
}

/** Tells `migrate` that a column holds the values that `was` held, or with null that it is new. */
export function noteRenamed(edits: Edits, model: Model, column: string, was: string | null): void {
  edits.inEntry(model, { kind: "set", path: [...notePath(model, column), "renamed_from"], value: was });
}

/** The views that rebuild the table of a stage. */
export function rebuildsOf(edits: Edits, stage: Model): Model[] {
  const { vault } = edits;
  const own = readersOf(vault, stage).filter(({ table }) => table.kind === "satellite" || table.kind === "link");
  return [...new Set(own.flatMap((model) => readersOf(vault, model)))].filter(({ table }) => table.showsKeptColumns);
}

/** A cast to a column's old type would cut its new values, and one to the new type the old ones. Gives the rebuilds that had one. */
export function endCasts(edits: Edits, stage: Model, stored: string): Model[] {
  return rebuildsOf(edits, stage).filter((rebuild) => {
    const key = keyIn(rebuild, "types", stored);
    if (key !== undefined) edits.inArguments(rebuild, { kind: "remove", path: ["types", key] });
    return key !== undefined;
  });
}

function keyIn(rebuild: Model, argument: string, stored: string): string | undefined {
  return Object.keys(rebuild.arguments[argument] ?? {}).find((key) => columnId(key) === columnId(stored));
}

export function restoreIn(edits: Edits, rebuild: Model, { stored, name, type }: Restored): void {
  const spelt = (argument: string) => keyIn(rebuild, argument, stored) ?? stored;
  const path = ["rename", spelt("rename")];
  edits.inArguments(rebuild, name === undefined ? { kind: "remove", path } : { kind: "set", path, value: name });
  if (type !== undefined) edits.inArguments(rebuild, { kind: "set", path: ["types", spelt("types")], value: type });
}
