import { cached } from "../../base/collections.ts";
import { nearMiss, nearMissAmong } from "../../base/diagnostics/suggest.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import { type LooseEnd, relationshipsOf, tablesKeyedBy } from "../../vault/relationships.ts";
import type { RuleContext } from "../../vault/rule.ts";
import { modelOf, type Vault } from "../../vault/vault.ts";
import { hashesOf, isFaulty } from "../columns/keys.ts";

/** The columns of a model that lead to no table, but for those where that only follows from another mistake. */
export function deadEnds(model: Model, context: RuleContext): LooseEnd[] {
  const misspeltNotes = [...model.columnNotes.values()]
    .map(({ name }) => name)
    .filter((name) => context.columns.lacks(model, name));
  const isExcused = (column: string) =>
    nearMiss(column, misspeltNotes) !== undefined ||
    isFaulty(model, column, context) ||
    mislaidKeys(context)(column) ||
    isKeyOfHandWritten(column, context);
  return relationshipsOf(context.vault, model).looseEnds.filter(
    ({ parent, candidates }) => candidates.length === 0 && !parent.columns.some(isExcused),
  );
}

/** The keys that a hub or link may have been meant to have, where its own has a mistake or is hidden by Jinja. */
const mislaidKeys = cached((context: RuleContext) => {
  const { vault } = context;
  const owners = vault.models.filter(({ table }) => table.kind === "hub" || table.kind === "link");
  if (owners.some(({ table }) => table.key.length === 0)) return () => true;
  const isWrong = (model: Model) =>
    model.table.key.some((column) => isFaulty(model, column, context)) ||
    (model.table.kind === "link" && tablesKeyedBy(vault, "hub", model.table.key).length > 0);
  const stages = owners
    .filter(isWrong)
    .flatMap(({ table }) => rowInputs(table).flatMap((input) => modelOf(vault, input) ?? []));
  const ids = new Set([...new Set(stages)].flatMap(hashesOf).map(columnId));
  return (column: string) => ids.has(columnId(column));
});

const guessers = cached((vault: Vault) => {
  const owners = new Map(
    vault.models.filter(({ table }) => table.kind === "hub").map((hub) => [hub.table.key[0] ?? "", hub]),
  );
  const byStem = new Map([...owners].map(([key, hub]) => [stemOf(key), hub]));
  return { owners, byStem, nearKey: nearMissAmong(() => owners.keys()) };
});

function stemOf(key: string): string {
  return columnId(key).replace(/^(hk|h)_|_(hk|pk|fk|hkey|hashkey|key|h)$/g, "");
}

/** The hub that a key's name suggests: `BILLING_CUSTOMER_HK` may be a role of the hub with `CUSTOMER_HK`. */
export function likelyHub(vault: Vault, column: string): Model | undefined {
  const { owners, byStem, nearKey } = guessers(vault);
  const words = stemOf(column).split("_");
  const stems = words.flatMap((_, i) => [words.slice(i).join("_"), words.slice(0, words.length - i).join("_")]);
  return stems.map((stem) => byStem.get(stem)).find(Boolean) ?? owners.get(nearKey(column) ?? "");
}

/** In a vault that is partly hand-written, the parent may be one of the hand-written models. */
function isKeyOfHandWritten(column: string, { inventory }: RuleContext): boolean {
  return inventory.handWrittenKeys().has(columnId(column));
}
