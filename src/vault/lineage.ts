import { cached, groupBy } from "../base/collections.ts";
import { columnId, namesIn } from "../syntax/sql/quote.ts";
import { DEEPEST, isOpaque } from "./columns.ts";
import type { Model } from "./model.ts";
import type { Column, Formula, Input, Operand, Relation, Table } from "./table.ts";
import { modelOf, type Vault } from "./vault.ts";

/** A formula, with the model that holds it. */
export interface Computed {
  model: Model;
  formula: Formula;
}

/** Where a column comes from: a formula; outside the stages, as it is; or past something that hides it. */
export type Origin = Computed | "raw" | "unknown";

const NONE: readonly Formula[] = [];

const formulasByName = cached((table: Table) => groupBy(table.formulas, ({ name }) => columnId(name)));

/** A table's formulas for a column, in order. */
export function formulasFor(table: Table, column: string): readonly Formula[] {
  return formulasByName(table).get(columnId(column)) ?? NONE;
}

/** The formula that gives a relation's column, through any stages that only pass it on. */
export function originOf(vault: Vault, relation: Relation | undefined, column: string): Origin {
  let next = relation;
  for (let depth = 0; next && depth < DEEPEST; depth++) {
    const model = modelOf(vault, next);
    if (model?.table.kind !== "stage") return "raw";
    if (isOpaque(model)) return "unknown";
    const formula = formulasFor(model.table, column).at(-1);
    if (formula) return { model, formula };
    [next] = model.table.inputs;
  }
  return "unknown";
}

/** Where a column that a formula uses comes from: a lower step of its own stage, or that stage's input. */
export function originWithin(vault: Vault, { model, formula }: Computed, column: string): Origin {
  const earlier = formulasFor(model.table, column).findLast(({ step }) => step < formula.step);
  return earlier ? { model, formula: earlier } : originOf(vault, model.table.inputs[0], column);
}

export function isComputed(origin: Origin): origin is Computed {
  return typeof origin === "object";
}

export function rowInputs(table: Table): Input[] {
  return table.inputs.filter(({ use }) => use === "rows");
}

/** The names that a table's column has in one of its sources of rows. */
export function namesInInput(column: Column, input: Input): readonly string[] {
  if (!input.reads.some(({ output }) => output !== undefined)) return column.from ?? [column.name];
  const own = input.reads.filter(({ output }) => output !== undefined && columnId(output) === columnId(column.name));
  return own.length > 0 ? own.map(({ name }) => name) : (column.from ?? [column.name]);
}

/** The columns that an operand uses. For SQL this is a guess, which may hold keywords too. */
export function columnsIn({ kind, text }: Operand): string[] {
  if (kind === "column") return [text];
  return kind === "sql" ? namesIn(text) : [];
}

/** A hash's operands in the order in which they are hashed. */
export function inHashOrder({ operands, hash }: Formula): readonly Operand[] {
  if (!hash?.sorted) return operands;
  const typed = ({ kind, text }: Operand) => `${kind === "constant" ? "!" : ""}${text}`.toLowerCase();
  return operands.toSorted((a, b) => Number(typed(a) > typed(b)) - Number(typed(a) < typed(b)));
}

/** Every column that goes into a formula, at any depth, by `columnId`. Undefined where something hides one. */
export function ingredientsOf(vault: Vault, computed: Computed): Set<string> | undefined {
  const ids = new Set<string>();
  const seen = new Set([computed.formula]);
  const queue = [computed];
  for (const current of queue) {
    for (const operand of current.formula.operands) {
      if (operand.kind === "hidden") return undefined;
      for (const name of columnsIn(operand)) {
        ids.add(columnId(name));
        const origin = originWithin(vault, current, name);
        if (!isComputed(origin) || seen.has(origin.formula)) continue;
        seen.add(origin.formula);
        queue.push(origin);
      }
    }
  }
  return ids;
}

/** A column's name, then the names that it had before it was renamed, the oldest last. */
export function formerNames(vault: Vault, origin: Origin, column: string): string[] {
  const names = [column];
  for (let at = origin; isComputed(at) && names.length < DEEPEST; ) {
    const [only, ...others] = at.formula.operands;
    if (at.formula.method !== "derived" || only?.kind !== "column" || others.length > 0) break;
    names.push(only.text);
    at = originWithin(vault, at, only.text);
  }
  return names;
}
