// The steps from a column back to what it is made of. Rules, recipes, migrations and the diagram all use these.

import { cached, compareText, groupBy } from "../../base/collections.ts";
import { columnId, isSameColumn } from "../../syntax/sql/names.ts";
import { namesIn } from "../../syntax/sql/tokens.ts";
import { DEEPEST, hidesColumn } from "../columns.ts";
import type { Model } from "../model.ts";
import type { Column, Formula, Input, Operand, Relation, Table } from "../table.ts";
import { modelOf, type Vault } from "../vault.ts";

/** A formula, with the model that holds it. */
export interface Computed {
  model: Model;
  formula: Formula;
}

/** Where a column comes from: a formula, a table outside the stages (`raw`), or custom code that hides it (`unknown`). */
export type Origin = Computed | "raw" | "unknown";

/** No vault stacks this many models or renames. The limit ends a cycle, and keeps a long chain off the stack. */
export const LONGEST_CHAIN = 200;

const NONE: readonly Formula[] = [];

const formulasByName = cached((table: Table) => groupBy(table.formulas, ({ name }) => columnId(name)));

/** A table's formulas for a column, in order. */
export function formulasFor(table: Table, column: string): readonly Formula[] {
  return formulasByName(table).get(columnId(column)) ?? NONE;
}

/** The formula that gives a column, as the formulas of step `before` see it. */
export function formulaFor(table: Table, column: string, before = Infinity): Formula | undefined {
  return formulasFor(table, column).findLast(({ step }) => step < before);
}

const columnsById = cached((table: Table) => groupBy(table.columns, ({ name }) => columnId(name)));

/** A column that the table's arguments name. */
export function columnNamed(table: Table, name: string): Column | undefined {
  return columnsById(table).get(columnId(name))?.[0];
}

/** A column of one of a table's inputs. */
export interface InputColumn {
  input: Input;
  name: string;
}

/** Where a column without a formula is copied from: one looked-up table, or else each source of rows. */
export function copiedFrom(table: Table, name: string): InputColumn[] {
  const column = columnNamed(table, name);
  if (!column) return rowInputs(table).map((input) => ({ input, name }));
  const lookup = table.inputs.find((input) => input.use === "lookup" && suppliesColumn(input, column));
  const inputs = lookup ? [lookup] : rowInputs(table);
  return inputs.flatMap((input) => namesInInput(column, input).map((name) => ({ input, name })));
}

/** A looked-up table supplies a column if the same entry of the same argument names both. */
function suppliesColumn(lookup: Input, column: Column): boolean {
  const entry = column.path.slice(0, 2).join();
  const names = namesInInput(column, lookup);
  return lookup.reads.some((read) => names.includes(read.name) && read.path.slice(0, 2).join() === entry);
}

/** The key of a joined table that a column holds, such as a PIT's pointer to a satellite. */
export function pointerTarget(table: Table, name: string): InputColumn | undefined {
  return pointersOf(table).get(columnId(name));
}

const pointersOf = cached((table: Table) => {
  const lookups = new Map(table.inputs.filter(({ use }) => use === "lookup").map((input) => [input.name, input]));
  const pointers = new Map<string, InputColumn>();
  for (const { columns, target } of table.parents) {
    const input = target && lookups.get(target.model);
    if (!input) continue;
    for (const [index, name] of columns.entries())
      pointers.set(columnId(name), { input, name: target.columns[index] ?? name });
  }
  return pointers;
});

/** The formula that gives a relation's column, through any stages that only pass it on. */
export function originOf(vault: Vault, relation: Relation | undefined, column: string): Origin {
  let next = relation;
  for (let depth = 0; next && depth < DEEPEST; depth++) {
    const model = modelOf(vault, next);
    if (model?.table.kind !== "stage") return "raw";
    if (hidesColumn(model, column)) return "unknown";
    const formula = formulaFor(model.table, column);
    if (formula) return { model, formula };
    [next] = model.table.inputs;
  }
  return "unknown";
}

/** Where a column that a formula uses comes from: a lower step of its own stage, or that stage's input. */
export function originWithin(vault: Vault, { model, formula }: Computed, column: string): Origin {
  const earlier = formulaFor(model.table, column, formula.step);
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
  const own = input.reads.filter(({ output }) => output !== undefined && isSameColumn(output, column.name));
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
  return operands.toSorted((a, b) => compareText(typed(a), typed(b)));
}

/** A column on the way back, with where it comes from. */
export interface Traced {
  name: string;
  origin: Origin;
}

/** Every column that goes into a formula, at any depth. */
export function ancestorsOf(vault: Vault, computed: Computed): Traced[] {
  const ancestors: Traced[] = [];
  const seen = new Set([computed.formula]);
  const queue = [computed];
  for (const current of queue) {
    for (const operand of current.formula.operands) {
      for (const name of columnsIn(operand)) {
        const origin = originWithin(vault, current, name);
        ancestors.push({ name, origin });
        if (!isComputed(origin) || seen.has(origin.formula)) continue;
        seen.add(origin.formula);
        queue.push(origin);
      }
    }
  }
  return ancestors;
}

/** The `columnId` of every column that goes into a formula. Undefined where Jinja may add others. */
export function ingredientsOf(vault: Vault, computed: Computed): Set<string> | undefined {
  const ancestors = ancestorsOf(vault, computed);
  const usesJinja = (origin: Origin) =>
    isComputed(origin) && origin.formula.operands.some(({ kind }) => kind === "jinja");
  if (usesJinja(computed) || ancestors.some(({ origin }) => usesJinja(origin))) return undefined;
  return new Set(ancestors.map(({ name }) => columnId(name)));
}

/** The operand of a formula that only gives it a name. */
export function soleOperand({ method, operands }: Formula): Operand | undefined {
  return method === "derived" && operands.length === 1 ? operands[0] : undefined;
}

/** A column, then the columns that it was renamed from, the oldest last. */
export function renamesOf(vault: Vault, column: Traced): Traced[] {
  const chain = [column];
  for (let at = column.origin; isComputed(at) && chain.length < LONGEST_CHAIN; ) {
    const operand = soleOperand(at.formula);
    if (operand?.kind !== "column") break;
    at = originWithin(vault, at, operand.text);
    chain.push({ name: operand.text, origin: at });
  }
  return chain;
}

export function formerNames(vault: Vault, origin: Origin, column: string): string[] {
  return renamesOf(vault, { name: column, origin }).map(({ name }) => name);
}

/** The table that a `joined` formula takes its value from. */
export function joinedInput({ inputs }: Table, { method, path }: Formula): Input | undefined {
  return method === "joined"
    ? inputs.find((input) => input.use === "lookup" && input.path.join() === path.join())
    : undefined;
}
