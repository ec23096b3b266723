import { argumentAt, payloadPath } from "../../packages/edit-form.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { isDerived } from "../../vault/history.ts";
import { stageChain } from "../../vault/lineage/stages.ts";
import { columnNamed, columnsIn, formulaFor, rowInputs, soleOperand } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Formula } from "../../vault/table.ts";
import { modelOf } from "../../vault/vault.ts";
import { type Edits, locationOf, notePath } from "./edits.ts";
import { changeHashdiff, hashdiffOf, type ListChange, listAfter, listEdits } from "./hashdiffs.ts";
import { type Mention, mentionsIn, readersOf, reworded } from "./mentions.ts";
import { addCopy } from "./stages.ts";

export interface PayloadChange {
  add?: readonly string[];
  /** Columns that the source still has. */
  remove?: readonly string[];
  /** Columns that the source no longer has, so that no list of exclusions needs them. */
  lost?: readonly string[];
  rename?: readonly ColumnRename[];
}

interface ColumnRename {
  from: string;
  to: string;
  /** Whether the source keeps the old name, so that the stage has to give the new one. */
  inVaultOnly?: boolean;
  /** Its name in the loaded table, where that is not `from`. Null where that table does not have it. */
  loadedAs?: string | null;
}

/** Changes a payload, with its hashdiff, its notes and the marts that name its columns. Call it once for a model. */
export function changePayload(edits: Edits, model: Model, change: PayloadChange): void {
  const { add = [], remove = [], lost = [], rename = [] } = change;
  const listed: ListChange = { add, remove: [...remove, ...lost], rename };
  const path = payloadPath(model);
  const problem = path && problemOf(model, listed);
  if (problem || !path) {
    edits.refuse(problem ?? `A ${model.type} has no payload.`, locationOf(model));
    return;
  }
  const { passThrough } = model.table;
  const copied = rename.filter(({ inVaultOnly }) => inVaultOnly);
  const excluded: ListChange = { add: remove, remove: add, rename: [] };
  const ofPayload = passThrough
    ? listEdits(path, passThrough.except, {
        add: [...remove, ...copied.map(({ from }) => from)],
        remove: [...add, ...rename.map(({ to }) => to)],
        rename: [],
      })
    : listEdits(path, payloadOf(model), listed);
  for (const edit of ofPayload) edits.inArguments(model, edit);
  changeHashdiff(edits, model, listed, excluded);
  for (const each of copied) renameInStages(edits, model, each);
  for (const each of rename) noteRename(edits, model, each);
  for (const name of listed.remove) {
    if (model.columnNotes.has(columnId(name))) edits.inEntry(model, { kind: "remove", path: notePath(model, name) });
  }
  for (const reader of readersOf(edits.vault, model).filter(isDerived)) follow(edits, reader, model, listed);
}

/** The payload columns that the arguments name. */
export function payloadOf({ table }: Model): string[] {
  return table.columns.filter(({ role }) => role === "payload").map(({ name }) => name);
}

function problemOf(model: Model, change: ListChange): string | undefined {
  const { name, table } = model;
  if (table.hiddenRoles?.includes("payload"))
    return `The payload of ${name} has Jinja, and only dbt knows its columns.`;
  if (table.inputs.some(({ reads }) => reads.some(({ output }) => output !== undefined)))
    return `The sources of ${name} have their own names for its columns.`;
  const renamed = change.rename.filter(({ from, to }) => columnId(from) !== columnId(to));
  const taken = [...change.add, ...renamed.map(({ to }) => to)].find((column) => columnNamed(table, column));
  if (taken !== undefined) return `${name} already has a column ${taken}.`;
  if (table.passThrough) return undefined;
  const going = [...change.remove, ...change.rename.map(({ from }) => from)];
  const absent = going.find((column) => columnNamed(table, column)?.role !== "payload");
  if (absent !== undefined) return `${absent} is not in the payload of ${name}.`;
  const isEmptied = change.remove.length > 0 && listAfter(payloadOf(model), change).length === 0;
  return isEmptied && table.kind === "satellite"
    ? `${name} would have no payload left. Remove the model instead.`
    : undefined;
}

/** What is hashed must be there before the hash, so the new name is given in the stage of the hashdiff. */
function renameInStages(edits: Edits, model: Model, rename: ColumnRename): void {
  const { vault } = edits;
  for (const input of rowInputs(model.table)) {
    const maker = stageChain(vault, input).find(({ table }) => formulaFor(table, rename.from));
    const stage = maker ?? hashdiffOf(vault, model)?.model ?? modelOf(vault, input);
    const formula = maker && formulaFor(maker.table, rename.from);
    if (stage?.table.kind !== "stage")
      edits.refuse(`${input.name} is no stage of a config, so it cannot be given ${rename.to}.`, locationOf(model));
    else if (formula) renameFormula(edits, model, stage, formula, rename.to);
    else addCopy(edits, stage, rename.to, rename.from);
  }
}

/** A formula cannot read another of its own step, so the new name gets the formula itself. */
function renameFormula(edits: Edits, model: Model, stage: Model, formula: Formula, to: string): void {
  const { name, path } = formula;
  if (formula.method !== "derived" || path.at(-1) !== name || formulaFor(stage.table, to)) {
    edits.refuse(`${stage.name} cannot give ${name} as ${to} by a simple edit.`, stage.argument(path).locateKey());
    return;
  }
  const isUsed = hasOtherUses(edits, model, stage, name);
  const isBackToSource = columnId(soleOperand(formula)?.text ?? "") === columnId(to);
  if (!isUsed)
    edits.inArguments(stage, isBackToSource ? { kind: "remove", path } : { kind: "rename-key", path, key: to });
  else if (!isBackToSource)
    edits.inArguments(stage, { kind: "set", path: path.with(-1, to), value: argumentAt(stage, path) ?? null });
}

function hasOtherUses({ vault }: Edits, model: Model, stage: Model, column: string): boolean {
  const isIt = (name: string) => columnId(name) === columnId(column);
  const own = hashdiffOf(vault, model)?.formula;
  const reads = ({ table }: Model) =>
    table.passThrough !== undefined || table.inputs.some((input) => input.reads.some(({ name }) => isIt(name)));
  return (
    stage.table.formulas.some((formula) => formula !== own && formula.operands.flatMap(columnsIn).some(isIt)) ||
    readersOf(vault, stage).some((reader) => reader !== model && reads(reader))
  );
}

function noteRename(edits: Edits, model: Model, { from, to, loadedAs = from }: ColumnRename): void {
  const hasNote = model.columnNotes.has(columnId(from));
  if (hasNote) edits.inEntry(model, { kind: "rename-key", path: notePath(model, from), key: to });
  const path = [...(hasNote ? ["columns", to] : notePath(model, to)), "renamed_from"];
  const isAsLoaded = loadedAs === null || columnId(loadedAs) === columnId(to);
  edits.inEntry(model, isAsLoaded ? { kind: "remove", path } : { kind: "set", path, value: loadedAs });
}

/** A mart or view names a column alone, or after its model and a dot. */
function follow(edits: Edits, reader: Model, model: Model, { remove, rename }: ListChange): void {
  const isListed = ({ path, isKey }: Mention) => isKey || typeof path.at(-1) === "number";
  const mentions = Object.entries(reader.arguments).flatMap(([name, value]) => mentionsIn(value, [name]));
  const gone = new Set(reader.table.showsKeptColumns ? [] : remove.map(columnId));
  for (const mention of mentions.filter((found) => isListed(found) || found.path.length === 1)) {
    if (edits.vault.byName.has(mention.text)) continue;
    const prefix = mention.text.startsWith(`${model.name}.`) ? `${model.name}.` : "";
    const id = columnId(mention.text.slice(prefix.length));
    const to = rename.find(({ from }) => columnId(from) === id)?.to;
    if (to !== undefined) edits.inArguments(reader, reworded(mention, prefix + to));
    else if (gone.has(id) && isListed(mention)) edits.inArguments(reader, { kind: "remove", path: mention.path });
  }
}
