import type { Value } from "../../base/value.ts";
import { copyEdit, type HashDesign, hashEdit, sourceEdit } from "../../packages/edit-form.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { formulaFor, soleOperand } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Formula, Operand } from "../../vault/table.ts";
import { type Edits, locationOf } from "./edits.ts";

/** An operand as a config spells it. */
export function operandText({ kind, text }: Operand): string {
  return kind === "constant" ? `!${text}` : text;
}

export function isSameHash({ hash, operands }: Formula, { columns, isHashdiff = false }: HashDesign): boolean {
  if (!hash || hash.excludes || (hash.purpose === "hashdiff") !== isHashdiff) return false;
  const ids = (texts: readonly string[]) => texts.map((text) => (text.startsWith("!") ? text : columnId(text)));
  return ids(operands.map(operandText)).join("\n") === ids(columns).join("\n");
}

/** Adds a hash to a stage, unless it has that very hash. */
export function addHash(edits: Edits, stage: Model, hash: HashDesign): void {
  const present = formulaFor(stage.table, hash.name);
  if (!present) edits.inArguments(stage, hashEdit(hash));
  else if (!isSameHash(present, hash)) refuseTaken(edits, stage, present);
}

/** Gives a stage one of its source's columns under another name too, unless it has that. */
export function addCopy(edits: Edits, stage: Model, name: string, column: string): void {
  const present = formulaFor(stage.table, name);
  if (!present) edits.inArguments(stage, copyEdit(name, column));
  else if (columnId(soleOperand(present)?.text ?? "") !== columnId(column)) refuseTaken(edits, stage, present);
}

function refuseTaken(edits: Edits, stage: Model, { name, path }: Formula): void {
  const message = `${stage.name} already has a column ${name}, which it makes in another way.`;
  edits.refuse(message, stage.argument(path).locateKey(), "Use another name, or another stage.");
}

/** Has a hub or link load from one more stage: its name, or what `renamingSource` gives. */
export function addSource(edits: Edits, model: Model, stage: Value): void {
  if (model.table.inputs.some(({ name, source }) => source === undefined && name === stage)) return;
  const edit = sourceEdit(model, stage);
  if (edit) edits.inArguments(model, edit);
  else edits.refuse(`${model.name} takes only one source.`, locationOf(model), "Add a table for the other source.");
}
