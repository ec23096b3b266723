import { cached } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/quote.ts";
import { type Computed, columnsIn, isComputed, type Origin, originOf, originWithin } from "../../vault/lineage.ts";
import type { Input, Operand, Table } from "../../vault/table.ts";
import type { Vault } from "../../vault/vault.ts";

/** What a stage's column holds, whatever it has been renamed to. */
export interface StagedValue {
  /** Equal for two columns of one chain of stages only if their values are. */
  id: string;
  origin: Origin;
  /** Set where it is the same text in every row. */
  constant?: string;
}

/** Longer than any chain of renames that is no cycle. */
const MOST_RENAMES = 200;

export function valueOfColumn(vault: Vault, input: Input, name: string): StagedValue {
  return beforeRenames(vault, name, originOf(vault, input, name));
}

export function valueOfOperand(vault: Vault, user: Computed, { kind, text }: Operand): StagedValue {
  if (kind === "column") return beforeRenames(vault, text, originWithin(vault, user, text));
  if (kind === "constant") return { id: `!${text}`, origin: "raw", constant: text };
  return { id: `${user.model.name}:${user.formula.step}:${text}`, origin: kind === "hidden" ? "unknown" : "raw" };
}

function beforeRenames(vault: Vault, column: string, start: Origin): StagedValue {
  let [name, origin] = [column, start];
  for (let renames = 0; isComputed(origin) && renames < MOST_RENAMES; renames++) {
    const only = soleOperand(origin);
    if (only?.kind === "constant") return valueOfOperand(vault, origin, only);
    if (only?.kind !== "column") break;
    [name, origin] = [only.text, originWithin(vault, origin, only.text)];
  }
  const where = isComputed(origin) ? `${origin.model.name}:${origin.formula.step}:` : "";
  return { id: `${where}${columnId(name)}`, origin };
}

/** A load date is cast on its way, after which it may no longer read as the same text. */
function soleOperand({ model, formula }: Computed): Operand | undefined {
  const isCast = loadDatesOf(model.table).includes(formula.name);
  return formula.method === "derived" && formula.operands.length === 1 && !isCast ? formula.operands[0] : undefined;
}

const loadDatesOf = cached(({ columns }: Table) =>
  columns.filter(({ role }) => role === "load-date").map(({ name }) => name),
);

export function hashBehind({ origin }: StagedValue): Computed | undefined {
  return isComputed(origin) && origin.formula.hash ? origin : undefined;
}

/** Whether a hash goes into a formula at any depth, so that its value changes with the settings. */
export function usesHash(vault: Vault, computed: Computed): boolean {
  const seen = new Set([computed.formula]);
  const queue = [computed];
  for (const current of queue) {
    for (const name of current.formula.operands.flatMap(columnsIn)) {
      const origin = originWithin(vault, current, name);
      if (!isComputed(origin) || seen.has(origin.formula)) continue;
      if (origin.formula.hash) return true;
      seen.add(origin.formula);
      queue.push(origin);
    }
  }
  return false;
}
