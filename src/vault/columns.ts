import { cached } from "../base/collections.ts";
import { nearMiss } from "../base/diagnostics/suggest.ts";
import { columnId } from "../syntax/sql/names.ts";
import { addedColumns } from "../syntax/sql/wrapper.ts";
import { modelsOnCycles } from "./cycles.ts";
import type { Model } from "./model.ts";
import type { Column, ColumnRole, PassThrough, Relation, Table } from "./table.ts";
import { modelOf, type Vault } from "./vault.ts";

export interface KnownColumns {
  /** In the table's order. */
  columns: readonly Column[];
  /** Whether these are all of them. Only then can a column be proved missing. */
  complete: boolean;
  /** The length of the chain of models that has passed them through. */
  depth?: number;
}

/** The column names of a relation outside the vault, where a catalog has them. */
export type RawColumns = (relation: Relation) => readonly string[] | undefined;

/** No vault stacks this many stages. The limit ends a cycle, and keeps a long chain cheap. */
export const DEEPEST = 32;

const UNKNOWN: KnownColumns = { columns: [], complete: false };

/** Finds the columns of any relation, following those that a model passes through from its input. */
export class ColumnFinder {
  readonly #known = new Map<Model, KnownColumns>();
  readonly #raw = new WeakMap<Relation, KnownColumns>();

  constructor(
    private readonly vault: Vault,
    private readonly raw: RawColumns = () => undefined,
  ) {}

  columnsOf(relation: Relation): KnownColumns {
    const model = modelOf(this.vault, relation);
    if (model) return this.#known.get(model) ?? this.#resolve(model);
    const known = this.#raw.get(relation) ?? rawColumns(this.raw(relation));
    this.#raw.set(relation, known);
    return known;
  }

  /** Whether a relation is proved not to have a column. */
  lacks(relation: Relation, column: string): boolean {
    const known = this.columnsOf(relation);
    return known.complete && !idsOf(known).has(columnId(column));
  }

  /** Whether a relation is known to have a column. */
  has(relation: Relation, column: string): boolean {
    return idsOf(this.columnsOf(relation)).has(columnId(column));
  }

  /** The column of a relation, or one of `more`, of which a name is probably a typo. */
  guess(relation: Relation, column: string, more: readonly string[] = []): string | undefined {
    return nearMiss(column, [...more, ...this.columnsOf(relation).columns.map(({ name }) => name)]);
  }

  /** Works from the far end of a chain of stages, so that neither its length nor a cycle matters. */
  #resolve(model: Model): KnownColumns {
    const chain: Model[] = [];
    let next: Model | undefined = model;
    while (next && !this.#known.has(next)) {
      this.#known.set(next, UNKNOWN);
      chain.push(next);
      next = next.table.passThrough && modelOf(this.vault, next.table.inputs[0]);
    }
    for (const member of chain.reverse()) this.#known.set(member, this.#compute(member));
    return this.#known.get(model) ?? UNKNOWN;
  }

  #compute(model: Model): KnownColumns {
    const { columns, passThrough, inputs } = model.table;
    const complete = !isOpaque(model) && !modelsOnCycles(this.vault).has(model);
    if (!passThrough) return { columns, complete };
    const found = inputs[0] ? this.columnsOf(inputs[0]) : UNKNOWN;
    const input = (found.depth ?? 0) < DEEPEST ? found : UNKNOWN;
    return {
      columns: withPassedThrough(columns, input.columns, passThrough),
      complete: complete && input.complete,
      depth: (input.depth ?? 0) + 1,
    };
  }
}

/** The table's own columns that have one of these roles, in the table's order. */
export function columnsInRole({ columns }: Table, ...roles: ColumnRole[]): Column[] {
  return columns.filter(({ role }) => roles.includes(role));
}

export function namesInRole(table: Table, ...roles: ColumnRole[]): string[] {
  return columnsInRole(table, ...roles).map(({ name }) => name);
}

const idsOf = cached(({ columns }: KnownColumns) => new Set(columns.map(({ name }) => columnId(name))));

function rawColumns(names: readonly string[] | undefined): KnownColumns {
  return names?.length
    ? { columns: names.map((name) => ({ name, role: "source", path: [] })), complete: true }
    : UNKNOWN;
}

/** Whether a model's own SQL, a macro of its own or Jinja may make its columns other than its table says. */
export function isOpaque(model: Model): boolean {
  return ownColumns(model)?.length !== 0;
}

/** Whether the same may also change the columns that the table has. A wrapper that only adds columns does not. */
export function hidesAllColumns(model: Model): boolean {
  return ownColumns(model) === undefined;
}

/** Whether the table cannot tell what one column of the model holds. */
export function hidesColumn(model: Model, column: string): boolean {
  return ownColumns(model)?.includes(columnId(column)) ?? true;
}

/** The columns that a model has beyond its table. Undefined where any column may be other than the table says. */
function ownColumns(model: Model): readonly string[] | undefined {
  if (model.table.isOpaque || model.customMacro !== undefined) return undefined;
  return model.wrapper === undefined ? NO_COLUMNS : addedByWrapper(model);
}

const NO_COLUMNS: readonly string[] = [];

const addedByWrapper = cached(({ wrapper = "" }: Model) => addedColumns(wrapper));

function withPassedThrough(own: readonly Column[], input: readonly Column[], pass: PassThrough): readonly Column[] {
  if (input.length === 0) return own;
  const leftOut = new Set([...pass.except, ...own.flatMap(({ name, from = [] }) => [name, ...from])].map(columnId));
  const passed = input
    .filter(({ name }) => !leftOut.has(columnId(name)))
    .map(({ name }) => ({ name, role: pass.role, path: pass.path }));
  return own.toSpliced(pass.position, 0, ...passed);
}
