import { cached } from "../../../base/collections.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { hidesAllColumns } from "../../../vault/columns.ts";
import { type Computed, isComputed, originWithin } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { relationshipsOf, tablesKeyedBy } from "../../../vault/relationships.ts";
import type { Formula } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";
import { type HashUse, hashesBehind } from "./hashes.ts";

const LOOKS_LIKE_HASHDIFF = /diff|^hd_|_hd$/i;

/**
 * Groups of hashes that must give the same value: those that fill one table's key, then those that refer to it. Groups
 * whose hashes are clearly alike are left out.
 */
export const familiesOf = cached((vault: Vault): (Computed | HashUse)[][] => {
  const families = new Map<string, Map<Formula, Computed>>();
  const placed = new Set<Formula>();
  const add = (name: string, hash: Computed) => {
    const family = families.get(name) ?? new Map<Formula, Computed>();
    if (!family.has(hash.formula)) family.set(hash.formula, hash);
    families.set(name, family);
    placed.add(hash.formula);
  };
  for (const model of vault.models.filter(({ table }) => table.kind !== "satellite")) {
    for (const use of hashesBehind(vault, model, "key")) add(label(model.name, use.column.name), use);
  }
  for (const model of vault.models) {
    const own = model.table.kind === "satellite" ? hashesBehind(vault, model, "key") : [];
    for (const use of [...own, ...hashesBehind(vault, model, "foreign-key")])
      add(labelOfParent(vault, model, use.column.name), use);
  }
  for (const hash of unreadKeys(vault, placed)) add(labelByName(vault, hash.model, hash.formula.name), hash);
  return Array.from(families.values(), (family) => [...family.values()]).filter((family) => !areAlike(vault, family));
});

/** The usual case, which needs no closer look: one package, and the same raw columns everywhere. */
function areAlike(vault: Vault, family: readonly Computed[]): boolean {
  const first = family[0]?.formula;
  const isSame = (computed: Computed) => {
    const { hash, operands } = computed.formula;
    return (
      hash?.scheme === first?.hash?.scheme &&
      hash?.purpose === first?.hash?.purpose &&
      hash?.sorted === first?.hash?.sorted &&
      operands.length === first?.operands.length &&
      operands.every(
        ({ kind, text }, i) =>
          kind !== "sql" && text === first.operands[i]?.text && !isComputed(originWithin(vault, computed, text)),
      )
    );
  };
  return family.length < 2 || (family.every(isSame) && !family.some(isRenamedBySource));
}

/** Its source has names of its own for the table's columns, so equal names in the hashes prove nothing. */
export function isRenamedBySource(hash: Computed | HashUse): hash is HashUse {
  return "input" in hash && hash.input.reads.some(({ output }) => output !== undefined);
}

/** The hash keys of stages that no table reads. */
function unreadKeys(vault: Vault, placed: ReadonlySet<Formula>): Computed[] {
  const isUnread = (formula: Formula) =>
    formula.hash?.purpose === "key" && !placed.has(formula) && !LOOKS_LIKE_HASHDIFF.test(formula.name);
  const unread = vault.models
    .filter((model) => model.table.kind === "stage" && !hidesAllColumns(model))
    .flatMap((model) => model.table.formulas.filter(isUnread).map((formula) => ({ model, formula })));
  if (unread.length === 0) return unread;
  const hashdiffs = new Set(
    vault.models.flatMap((model) => hashesBehind(vault, model, "hashdiff")).map(({ formula }) => formula),
  );
  return unread.filter(({ formula }) => !hashdiffs.has(formula));
}

function label(owner: string, column: string): string {
  return `${owner}.${columnId(column)}`;
}

function labelOfParent(vault: Vault, model: Model, column: string): string {
  const edge = relationshipsOf(vault, model).found.find((found) => isSameColumn(found.column, column));
  return edge ? label(edge.parent, edge.parentColumn) : labelByName(vault, model, column);
}

/**
 * If several tables have a key of this name, the label is unique to the model, so its hash is compared with no other.
 */
function labelByName(vault: Vault, user: Model, column: string): string {
  const hubs = tablesKeyedBy(vault, "hub", [column]);
  const [owner, other] = hubs.length > 0 ? hubs : tablesKeyedBy(vault, "link", [column]);
  return label(other ? `?${user.name}` : (owner?.name ?? ""), column);
}
