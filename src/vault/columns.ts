import { columnId } from "../text/sql.ts";
import type { Model } from "./model.ts";
import type { Column, PassThrough, Relation } from "./table.ts";
import type { Vault } from "./vault.ts";

export interface KnownColumns {
  /** In the table's order. */
  columns: readonly Column[];
  /** Whether these are all of them. Only then can a column be proved missing. */
  complete: boolean;
}

/** The column names of a relation outside the vault, where a catalog has them. */
export type RawColumns = (relation: Relation) => readonly string[] | undefined;

const UNKNOWN: KnownColumns = { columns: [], complete: false };

/** Finds the columns of any relation, following those that a model passes through from its input. */
export class ColumnFinder {
  readonly #known = new Map<Model, KnownColumns>();

  constructor(
    private readonly vault: Vault,
    private readonly raw: RawColumns = () => undefined,
  ) {}

  columnsOf(relation: Relation): KnownColumns {
    const model = this.#modelOf(relation);
    if (model) return this.#known.get(model) ?? this.#resolve(model);
    const names = this.raw(relation);
    return names ? { columns: names.map((name) => ({ name, role: "source", path: [] })), complete: true } : UNKNOWN;
  }

  #modelOf(relation: Relation | undefined): Model | undefined {
    return relation && relation.source === undefined ? this.vault.byName.get(relation.name) : undefined;
  }

  /** Works from the far end of a chain of stages, so that neither its length nor a cycle matters. */
  #resolve(model: Model): KnownColumns {
    const chain: Model[] = [];
    let next: Model | undefined = model;
    while (next && !this.#known.has(next)) {
      this.#known.set(next, UNKNOWN);
      chain.push(next);
      next = next.table.passThrough && this.#modelOf(next.table.inputs[0]);
    }
    for (const link of chain.reverse()) this.#known.set(link, this.#compute(link));
    return this.#known.get(model) ?? UNKNOWN;
  }

  #compute(model: Model): KnownColumns {
    const { columns, passThrough, inputs, partlyHidden } = model.table;
    const complete = !partlyHidden && model.wrapper === undefined && model.customMacro === undefined;
    if (!passThrough) return { columns, complete };
    const input = inputs[0] ? this.columnsOf(inputs[0]) : UNKNOWN;
    return { columns: withPassedThrough(columns, input.columns, passThrough), complete: complete && input.complete };
  }
}

function withPassedThrough(own: readonly Column[], input: readonly Column[], pass: PassThrough): readonly Column[] {
  if (input.length === 0) return own;
  const left = new Set([...pass.except, ...own.flatMap(({ name, from = [] }) => [name, ...from])].map(columnId));
  const passed = input
    .filter(({ name }) => !left.has(columnId(name)))
    .map(({ name }) => ({ name, role: pass.role, path: pass.path }));
  return own.toSpliced(pass.position, 0, ...passed);
}
