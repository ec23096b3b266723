import { cached, cachedOnce } from "../../../base/collections.ts";
import { nearMiss } from "../../../base/diagnostics/suggest.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { holdsCodes } from "../../../vault/kinds.ts";
import { namesInInput, originOf, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { tablesKeyedBy } from "../../../vault/relationships.ts";
import type { RuleContext } from "../../../vault/rule.ts";
import type { Column, Formula, Input } from "../../../vault/table.ts";
import { modelOf, type Vault } from "../../../vault/vault.ts";
import { isOneName } from "./names.ts";

/** A key or hashdiff that a model reads from a stage which does not hash it. */
export interface Unhashed {
  column: Column;
  /** Its name in the stage. */
  name: string;
  input: Input;
  stage: Model;
}

const LOOKS_HASHED = /(^|_)(hk|hd|hkey|hash|hashkey|hashdiff)(_|$)/i;

/**
 * The keys and hashdiffs of a model that its stages do not hash. Other rules use it to stay silent on these columns.
 */
export const unhashedColumns = cachedOnce(findUnhashed);

function findUnhashed(model: Model, context: RuleContext): readonly Unhashed[] {
  const { kind, columns } = model.table;
  if (kind !== "hub" && kind !== "link" && kind !== "satellite") return [];
  const found: Unhashed[] = [];
  for (const input of rowInputs(model.table)) {
    const stage = modelOf(context.vault, input);
    if (stage?.table.kind !== "stage") continue;
    for (const column of columns) {
      if (column.role !== "key" && column.role !== "hashdiff" && column.role !== "foreign-key") continue;
      if (column.role === "key" && holdsCodes(model.table)) continue;
      for (const name of namesInInput(column, input)) {
        const suspect = { column, name, input, stage };
        if (originOf(context.vault, input, name) === "raw" && isOneName(name) && isMeantAsHash(model, suspect, context))
          found.push(suspect);
      }
    }
  }
  return found;
}

/** A raw column may be a natural key, or hashed before the stage. Only the catalog can tell for sure. */
function isMeantAsHash(
  model: Model,
  { column, name, input, stage }: Unhashed,
  { vault, columns, inventory }: RuleContext,
): boolean {
  const isPart = (formula: Formula) =>
    formula.hash?.purpose === "key" && formula.operands.some(({ text }) => isSameColumn(text, name));
  const isBusinessKey = stage.table.formulas.some(isPart);
  const mayBeNatural = column.role === "foreign-key" || model.table.key.length > 1;
  if (isBusinessKey && mayBeNatural) return false;
  if (!isBusinessKey && columns.has(input, name)) return false;
  const hashes = hashesOf(stage);
  const resembles = LOOKS_HASHED.test(name) || nearMiss(name, hashes) !== undefined;
  // The hub that has it as a natural key may be one that could not be read.
  if (!resembles && !inventory.knowsAllKeys) return false;
  const owners = (["hub", "reference"] as const).map((kind) => tablesKeyedBy(vault, kind, [column.name]));
  if (owners.some(anyHasNaturalKey) || (model.table.kind === "hub" && hasNaturalKey(model))) return false;
  // A link's foreign keys and a composite key may hold plain columns, such as a line number.
  const mayBePlain = column.role === "foreign-key" || (column.role === "key" && model.table.key.length > 1);
  const hasOwner = owners.some((tables) => tables.length > 0);
  if (mayBePlain && !hasOwner && !resembles) return false;
  const isHashedElsewhere = () => resembles && hashedNames(vault).has(columnId(name));
  return hashes.length > 0 || columns.lacks(input, name) || isHashedElsewhere();
}

/** A hub whose key is its business key has no column left in that role. */
function hasNaturalKey({ table }: Model): boolean {
  return table.kind === "reference" || (!table.isOpaque && !table.columns.some(({ role }) => role === "business-key"));
}

/** Cached, because in some vaults all hubs have the same key name, and the list is then long. */
const anyHasNaturalKey = cached((tables: readonly Model[]) => tables.some(hasNaturalKey));

/** Whether a model is a link with the key of a hub, which `link-keyed-by-hub` reports. */
export function isLinkWithHubKey(vault: Vault, { table }: Model): boolean {
  return table.kind === "link" && tablesKeyedBy(vault, "hub", table.key).length > 0;
}

export function hashesOf(stage: Model): string[] {
  return stage.table.formulas.filter(({ hash }) => hash).map(({ name }) => name);
}

const hashedNames = cached((vault: Vault) => new Set(vault.models.flatMap(hashesOf).map(columnId)));

/** Whether another rule reports this column: it is not a name, its source lacks it, or no stage hashes it. */
export function isReportedElsewhere(model: Model, name: string, context: RuleContext): boolean {
  const column = model.table.columns.find((candidate) => isSameColumn(candidate.name, name));
  const isMissing = (input: Input) =>
    column &&
    column.role !== "computed" &&
    namesInInput(column, input).some((read) => context.columns.lacks(input, read));
  return (
    !isOneName(name) ||
    rowInputs(model.table).some(isMissing) ||
    unhashedColumns(model, context).some((found) => found.column === column)
  );
}
