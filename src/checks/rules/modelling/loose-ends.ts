import { cached, groupBy } from "../../../base/collections.ts";
import { nearMiss, nearMissAmong } from "../../../base/diagnostics/suggest.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { hashesFilling, stemOf } from "../../../vault/lineage/key-owners.ts";
import { rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { type LooseEnd, relationshipsOf } from "../../../vault/relationships.ts";
import type { RuleContext } from "../../../vault/rule.ts";
import { modelOf, type Vault } from "../../../vault/vault.ts";
import { hashesOf, isLinkWithHubKey, isReportedElsewhere } from "../columns/keys.ts";

/** The keys of a model that lead to no table, except where the cause is a mistake that another rule reports. */
export function keysWithoutParent(model: Model, context: RuleContext): LooseEnd[] {
  const { looseEnds } = relationshipsOf(context.vault, model);
  if (looseEnds.length === 0 || !context.inventory.knowsAllKeys) return [];
  // Without its source, nobody knows what the column is hashed from.
  if (rowInputs(model.table).some((input) => context.inventory.has(input) === false)) return [];
  const misspeltNotes = [...model.columnNotes.values()]
    .filter(({ kept }) => kept === undefined)
    .map(({ name }) => name)
    .filter((name) => context.columns.lacks(model, name));
  const hasOtherCause = (column: string) =>
    nearMiss(column, misspeltNotes) !== undefined ||
    isReportedElsewhere(model, column, context) ||
    intendedKeys(context)(column) ||
    isKeyOfHandWritten(column, context);
  return looseEnds.filter(({ parent, candidates }) => candidates.length === 0 && !parent.columns.some(hasOtherCause));
}

/** Tells the keys that a hub or link was perhaps meant to have, if its own key has a mistake or is hidden by Jinja. */
const intendedKeys = cached((context: RuleContext) => {
  const { vault } = context;
  const owners = vault.models.filter(({ table }) => table.kind === "hub" || table.kind === "link");
  if (owners.some(({ table }) => table.key.length === 0)) return () => true;
  const isWrong = (model: Model) =>
    model.table.key.some((column) => isReportedElsewhere(model, column, context)) || isLinkWithHubKey(vault, model);
  const stages = owners
    .filter(isWrong)
    .flatMap(({ table }) => rowInputs(table).flatMap((input) => modelOf(vault, input) ?? []));
  const ids = new Set([...new Set(stages)].flatMap(hashesOf).map(columnId));
  return (column: string) => ids.has(columnId(column));
});

const hubIndex = cached((vault: Vault) => {
  const hubs = vault.models.filter(({ table }) => table.kind === "hub");
  const byStem = groupBy(hubs, ({ table }) => stemOf(table.key[0] ?? ""));
  return { byStem, nearStem: nearMissAmong(() => byStem.keys()) };
});

/** Shorter names are too similar to each other for a guess. */
const SHORTEST_GUESS = 5;

/** The one hub that a key's name suggests: `BILLING_CUSTOMER_HK` may be a role of the hub with `CUSTOMER_HK`. */
export function likelyHub(vault: Vault, model: Model, column: string): Model | undefined {
  const { byStem, nearStem } = hubIndex(vault);
  const stem = stemOf(column);
  const endings = stem.split("_").map((_, i, words) => words.slice(i).join("_"));
  const known = endings.find((ending) => byStem.has(ending)) ?? (stem.length < SHORTEST_GUESS ? "" : nearStem(stem));
  const [hub, other] = byStem.get(known ?? "") ?? [];
  if (!hub || other) return undefined;
  const [own] = hashesFilling(vault, model, column);
  const [theirs] = hashesFilling(vault, hub, hub.table.key[0] ?? "");
  return own && theirs && own.formula.operands.length !== theirs.formula.operands.length ? undefined : hub;
}

/** In a vault that is partly hand-written, the parent may be one of the hand-written models. */
function isKeyOfHandWritten(column: string, { inventory }: RuleContext): boolean {
  return inventory.handWrittenKeys().has(columnId(column));
}
