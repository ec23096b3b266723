import { cached } from "../../../base/collections.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import {
  ancestorsOf,
  type Computed,
  isComputed,
  type Origin,
  originOf,
  originWithin,
  renamesOf,
  soleOperand,
  type Traced,
} from "../../../vault/lineage/walk.ts";
import type { Input, Operand, Table } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";

/** What a stage's column holds, whatever it has been renamed to. */
export interface StagedValue {
  /** Equal for two columns of one chain of stages only if their values are. */
  id: string;
  origin: Origin;
  /** Set where it is the same text in every row. */
  constant?: string;
}

export function valueOfColumn(vault: Vault, input: Input, name: string): StagedValue {
  return beforeRenames(vault, name, originOf(vault, input, name));
}

export function valueOfOperand(vault: Vault, user: Computed, { kind, text }: Operand): StagedValue {
  if (kind === "column") return beforeRenames(vault, text, originWithin(vault, user, text));
  if (kind === "constant") return { id: `!${text}`, origin: "raw", constant: text };
  return { id: `${user.model.name}:${user.formula.step}:${text}`, origin: kind === "jinja" ? "unknown" : "raw" };
}

function beforeRenames(vault: Vault, column: string, start: Origin): StagedValue {
  const chain = renamesOf(vault, { name: column, origin: start });
  const { name, origin } = chain.find(isCast) ?? chain.at(-1) ?? { name: column, origin: start };
  if (!isComputed(origin)) return { id: columnId(name), origin };
  const operand = isCast({ name, origin }) ? undefined : soleOperand(origin.formula);
  if (operand?.kind === "constant") return valueOfOperand(vault, origin, operand);
  return { id: `${origin.model.name}:${origin.formula.step}:${columnId(name)}`, origin };
}

/** A load date is cast on its way, after which it may no longer read as the same text. */
function isCast({ origin }: Traced): boolean {
  return isComputed(origin) && loadDatesOf(origin.model.table).includes(origin.formula.name);
}

const loadDatesOf = cached(({ columns }: Table) =>
  columns.filter(({ role }) => role === "load-date").map(({ name }) => name),
);

export function hashBehind({ origin }: StagedValue): Computed | undefined {
  return isComputed(origin) && origin.formula.hash ? origin : undefined;
}

/** Whether a hash goes into a formula at any depth, so that its value changes with the settings. */
export function usesHash(vault: Vault, computed: Computed): boolean {
  return ancestorsOf(vault, computed).some(({ origin }) => isComputed(origin) && origin.formula.hash);
}
