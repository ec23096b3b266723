// Which columns of their sources the vault's tables keep.

import { cached, groupBy } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { type ColumnFinder, isOpaque } from "../columns.ts";
import type { Model } from "../model.ts";
import type { Formula, Input, Relation } from "../table.ts";
import { relationName, type Vault } from "../vault.ts";
import { rootOf, stageChain } from "./stages.ts";
import { ancestorsOf, isComputed, originOf, rowInputs, type Traced } from "./walk.ts";

/** One table with history that loads from `root`, by way of stages. */
export interface Load {
  model: Model;
  input: Input;
  root: Relation;
}

/** By the `relationName` of their root. */
export const loadsByRoot = cached((vault: Vault): ReadonlyMap<string, Load[]> => {
  const loads = vault.models
    .filter(({ table }) => table.keepsHistory)
    .flatMap((model) => rowInputs(model.table).map((input) => ({ model, input, root: rootOf(vault, input) })));
  return groupBy(loads, ({ root }) => relationName(root));
});

export interface Stored {
  /** Whether a table keeps a column of the root or of a stage: as it is, in a value that is made from it, or in a key. */
  has(column: string): boolean;
  /** False where Jinja or custom code may store further columns. */
  isComplete: boolean;
}

export function storedFrom(root: Relation, vault: Vault, finder: ColumnFinder): Stored {
  const loads = loadsByRoot(vault).get(relationName(root)) ?? [];
  const ids = new Set(loads.flatMap((load) => namesStoredBy(load, vault, finder)).map(columnId));
  return {
    has: (column) => ids.has(columnId(column)) || loads.some((load) => passesThrough(load, columnId(column), vault)),
    isComplete: !loads.some(({ model, input }) => [model, ...stageChain(vault, input)].some(isOpaque)),
  };
}

function namesStoredBy({ model, input }: Load, vault: Vault, finder: ColumnFinder): string[] {
  const passed = model.table.passThrough ? finder.columnsOf(model).columns : [];
  return [...input.reads, ...passed].flatMap(({ name }) => {
    const origin = originOf(vault, input, name);
    if (!isComputed(origin)) return name;
    // A hashdiff does not store the values of its columns.
    if (origin.formula.hash?.purpose === "hashdiff") return [];
    return [{ name, origin }, ...ancestorsOf(vault, origin)].flatMap(namesOf);
  });
}

function namesOf({ name, origin }: Traced): string[] {
  return [name, ...(isComputed(origin) ? wordsInJinja(origin.formula) : [])];
}

function wordsInJinja({ operands }: Formula): string[] {
  return operands.filter(({ kind }) => kind === "jinja").flatMap(({ text }) => text.match(/\w+/g) ?? []);
}

/** A payload of all columns but some also has those that no catalog lists yet. */
function passesThrough({ model, input }: Load, id: string, vault: Vault): boolean {
  return [model, ...stageChain(vault, input)].every(({ table }) =>
    table.passThrough?.except.every((name) => columnId(name) !== id),
  );
}
