import { cached } from "../../../base/collections.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import {
  type Computed,
  columnsIn,
  ingredientsOf,
  isComputed,
  namesInInput,
  type Origin,
  originOf,
  originWithin,
} from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { RuleContext } from "../../../vault/rule.ts";
import type { Column, Input } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";
import { isOneName } from "../columns/names.ts";

/** A stage's hash, as one of a model's columns receives it. */
export interface HashUse extends Computed {
  user: Model;
  column: Column;
  input: Input;
}

const NONE: readonly HashUse[] = [];

/** The hashes behind a model's columns of one role, from each of its sources. */
export function hashesBehind(vault: Vault, model: Model, role: HashRole): readonly HashUse[] {
  const { kind } = model.table;
  return kind === "hub" || kind === "link" || kind === "satellite" ? usesIn(vault)(model)[role] : NONE;
}

type HashRole = "key" | "foreign-key" | "hashdiff";

const usesIn = cached((vault: Vault) => cached((user: Model) => usesOf(vault, user)));

function usesOf(vault: Vault, user: Model): Record<HashRole, HashUse[]> {
  const { table } = user;
  const uses: Record<HashRole, HashUse[]> = { key: [], "foreign-key": [], hashdiff: [] };
  for (const column of table.columns) {
    const { role } = column;
    if (role !== "key" && role !== "foreign-key" && role !== "hashdiff") continue;
    for (const input of table.inputs) {
      if (input.use !== "rows") continue;
      for (const name of namesInInput(column, input)) {
        const origin = originOf(vault, input, name);
        if (isComputed(origin) && origin.formula.hash && !(role === "hashdiff" && table.key.includes(name)))
          uses[role].push({ model: origin.model, formula: origin.formula, user, column, input });
      }
    }
  }
  return uses;
}

/** Whether a change in a column changes a hash. */
export type Coverage = (name: string, origin: Origin) => boolean;

/** What some hashes cover together. Undefined if Jinja hides an operand, or `missing-column` reports one. */
export function coverageOf(
  hashes: readonly Computed[],
  context: RuleContext,
  alsoCovered: readonly string[] = [],
): Coverage | undefined {
  const { vault } = context;
  const ids = new Set(alsoCovered.map(columnId));
  const exclusions: Set<string>[] = [];
  for (const hash of hashes) {
    const { operands, hash: { excludes } = {} } = hash.formula;
    const ingredients = ingredientsOf(vault, hash);
    if (!ingredients || hasMissingOperand(hash, context)) return undefined;
    if (excludes) exclusions.push(new Set(operands.map(({ text }) => columnId(text))));
    else for (const id of ingredients) ids.add(id);
  }
  const verdicts = new Map<Computed["formula"], boolean>();
  const covers: Coverage = (name, origin) => {
    if (ids.has(columnId(name)) || origin === "unknown") return true;
    if (origin === "raw") return exclusions.some((excluded) => !excluded.has(columnId(name)));
    const known = verdicts.get(origin.formula);
    if (known !== undefined) return known;
    // Set in advance, to end a cycle.
    verdicts.set(origin.formula, true);
    const verdict = followsFrom(vault, origin, covers);
    verdicts.set(origin.formula, verdict);
    return verdict;
  };
  return covers;
}

/**
 * Whether a computed column changes only when covered columns do. The columns in an SQL expression can only be guessed,
 * so one covered column is enough there.
 */
function followsFrom(vault: Vault, computed: Computed, covers: Coverage): boolean {
  const { method, operands, hash } = computed.formula;
  if (method === "ranked" || hash) return true;
  if (method === "joined") return false;
  return operands.every((operand) => {
    const names = columnsIn(operand).filter((name) => !/^(null|true|false)$/i.test(name));
    return names.length === 0 || names.some((name) => covers(name, originWithin(vault, computed, name)));
  });
}

function hasMissingOperand(hash: Computed, { vault, columns }: RuleContext): boolean {
  const [input] = hash.model.table.inputs;
  if (!input || !columns.columnsOf(input).complete) return false;
  return hash.formula.operands.some(({ kind, text, escaped }) => {
    if (kind !== "column" || (!escaped && !isOneName(text))) return false;
    return columns.lacks(input, text) && !isComputed(originWithin(vault, hash, text));
  });
}

/** The columns that a hash does not cover, except those that the source lacks, which `missing-column` reports. */
export function uncovered(columns: readonly Column[], input: Input, covers: Coverage, context: RuleContext): Column[] {
  const isUncovered = (name: string) =>
    !covers(name, originOf(context.vault, input, name)) && isOneName(name) && !context.columns.lacks(input, name);
  return columns.filter((column) => namesInInput(column, input).some(isUncovered));
}

/** Whether a model's load date looks like a misspelt column of its source. Findings that rest on it would be wrong. */
export function hasDoubtfulLoadDate({ table }: Model, input: Input, { columns }: RuleContext): boolean {
  const loadDate = table.columns.find(({ role }) => role === "load-date");
  const [name] = loadDate ? namesInInput(loadDate, input) : [];
  return name !== undefined && !columns.has(input, name) && columns.guess(input, name) !== undefined;
}
