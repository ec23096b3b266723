// What a lost or renamed source column does to a stage's keys and derived columns, and to the models that read those.
import { isMapping } from "../../../base/value.ts";
import { copyEdit } from "../../../packages/edit-form.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { columnsIn, formulaFor, namesInInput, soleOperand } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Formula, Input } from "../../../vault/table.ts";
import { type Edits, locationOf } from "../../edits/edits.ts";
import { readersOf } from "../../edits/mentions.ts";

const isAmong = (ids: ReadonlySet<string>) => (name: string) => ids.has(columnId(name));

function uses({ operands }: Formula, ids: ReadonlySet<string>): boolean {
  return operands.flatMap(columnsIn).some(isAmong(ids));
}

/** The stage's derived columns that are only another name of a source column. */
function copiesOf({ table }: Model, column: string): Formula[] {
  const isCopy = (formula: Formula) => columnId(soleOperand(formula)?.text ?? "") === columnId(column);
  return table.formulas.filter(isCopy);
}

function refuseComputed(edits: Edits, stage: Model, ids: ReadonlySet<string>, what: string): void {
  for (const formula of stage.table.formulas) {
    if (formula.hash || soleOperand(formula)?.kind === "column" || !uses(formula, ids)) continue;
    const message = `${stage.name} computes ${formula.name} from a column that the source has ${what}.`;
    edits.refuse(
      message,
      stage.argument(formula.path).locateKey(),
      "Change that in your editor, and run the command again.",
    );
  }
}

/** Whether a key is made of a column, or the stage gives it under another name. The vault then keeps its names. */
export function isBound(stage: Model, column: string): boolean {
  const ids = new Set([columnId(column)]);
  return stage.table.formulas.some((formula) => formula.hash?.purpose !== "hashdiff" && uses(formula, ids));
}

/** Has the stage give a renamed column under each name that the vault knows it by. `isRead` is true if a table reads the old name. */
export function keepNames(edits: Edits, stage: Model, from: string, to: string, isRead: boolean): void {
  const ids = new Set([columnId(from)]);
  refuseComputed(edits, stage, ids, "renamed");
  for (const { name, path } of copiesOf(stage, from))
    edits.inArguments(
      stage,
      columnId(name) === columnId(to) ? { kind: "remove", path } : { kind: "set", path, value: to },
    );
  const isHashed = stage.table.formulas.some((formula) => formula.hash && uses(formula, ids));
  if ((isRead || isHashed) && !formulaFor(stage.table, from)) edits.inArguments(stage, copyEdit(from, to));
}

/**
 * Removes the copies and hash keys that are made of lost columns, and the stage from the hubs that it loaded with them.
 * It gives the models that cannot go on: the links of `drafted`, their status satellites, and stages that fed a hub.
 */
export function dropKeys(edits: Edits, stage: Model, lost: readonly string[], drafted: readonly string[]): Model[] {
  const copies = lost.flatMap((column) => copiesOf(stage, column));
  const columns = new Set([...lost, ...copies.map(({ name }) => name)].map(columnId));
  refuseComputed(edits, stage, columns, "lost");
  const keys = stage.table.formulas.filter((formula) => formula.hash?.purpose === "key" && uses(formula, columns));
  for (const { path } of [...copies, ...keys]) edits.inArguments(stage, { kind: "remove", path });
  const hashes = new Set(keys.map(({ name }) => columnId(name)));
  return readersOf(edits.vault, stage).filter((reader) => {
    const { kind, inputs, formulas, status } = reader.table;
    const ending = inputs.filter(
      (input) => input.name === stage.name && input.reads.some(({ name }) => isAmong(hashes)(name)),
    );
    if (kind === "hub") for (const input of ending) removeSource(edits, reader, input);
    if (kind === "hub" || (ending.length === 0 && !formulas.some((formula) => usesPassed(reader, formula, columns))))
      return false;
    const feedsOnlyHubs = kind === "stage" && readersOf(edits.vault, reader).every(({ table }) => table.kind === "hub");
    if (feedsOnlyHubs || status || drafted.includes(reader.name)) return true;
    const hint = "Remove it or change it in your editor, and run the command again.";
    edits.refuse(`${reader.name} needs a column that the source of ${stage.name} has lost.`, locationOf(reader), hint);
    return false;
  });
}

/** A name that the stage derives itself is not the one of its input. */
function usesPassed({ table }: Model, formula: Formula, ids: ReadonlySet<string>): boolean {
  const passed = formula.operands.flatMap(columnsIn).filter((name) => !formulaFor(table, name, formula.step));
  return passed.some(isAmong(ids));
}

function removeSource(edits: Edits, hub: Model, input: Input): void {
  const argument = String(input.path[0]);
  const given = hub.arguments[argument];
  if (hub.table.inputs.length > 1)
    edits.inArguments(hub, {
      kind: "remove",
      path: [argument, isMapping(given) ? input.name : hub.table.inputs.indexOf(input)],
    });
  else edits.refuse(`${hub.name} is keyed by a column that its only source has lost.`, locationOf(hub));
}

/** The columns of a table that hold a column of its stage as it is, with their roles. */
export function columnsHolding(model: Model, stage: Model, column: string) {
  const ids = new Set([column, ...copiesOf(stage, column).map(({ name }) => name)].map(columnId));
  const inputs = model.table.inputs.filter(({ name }) => name === stage.name);
  return model.table.columns.filter((own) => inputs.some((input) => namesInInput(own, input).some(isAmong(ids))));
}
