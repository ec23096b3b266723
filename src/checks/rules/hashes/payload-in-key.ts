import { cached } from "../../../base/collections.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { namesCollisionCode, namesDependentKey } from "../../../vault/key-names.ts";
import { makeupOfOperand } from "../../../vault/lineage/makeup.ts";
import { parentOfKey } from "../../../vault/relationships.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { Vault } from "../../../vault/vault.ts";
import { rawColumnsOf } from "../columns/by-role.ts";
import { type HashUse, hashesBehind } from "./hashes.ts";

export const payloadInKey: Rule = {
  code: "payload-in-key",
  kinds: ["satellite"],
  *checkModel(model, { vault }) {
    const [key] = hashesBehind(vault, model, "key");
    const [hashdiff] = hashesBehind(vault, model, "hashdiff");
    const parent = key && key.formula.operands.length > 1 && parentOfKey(vault, model);
    if (!key || !hashdiff || !parent || hashdiff.formula.hash?.excludes) return;
    const own = hashesBehind(vault, parent, "key");
    const parentKey = own.find(({ formula }) => formula === key.formula) ?? own[0];
    if (!parentKey || parentKey.formula.operands.length !== key.formula.operands.length) return;
    for (const position of surplusIn(vault)(parentKey)) {
      const part = key.formula.operands[position];
      const sources = part ? makeupOfOperand(vault, key, part).columns.map(columnId) : [];
      const isAmong = (names: readonly string[]) => sources.length > 0 && sources.every((id) => names.includes(id));
      const tracked = hashdiff.formula.operands.flatMap((operand) => makeupOfOperand(vault, hashdiff, operand).columns);
      if (!part || !isAmong(rawColumnsOf(vault, model, key.input, ["payload"])) || !isAmong(tracked.map(columnId)))
        continue;
      yield {
        model: key.model,
        message: `${key.formula.name} of ${key.model.name}, the key of ${parent.name}, is hashed from ${part.text}, which ${model.name} tracks as payload. A change in it gives a new key instead of a new version.`,
        hint: `Remove ${part.text} from ${key.formula.name}. If it does identify a row, add it to the keys that ${parent.name} stores.`,
        location: key.model.argument(key.formula.path).find(part.text).locate(),
        cause: `${key.model.name}.${key.formula.name}`,
      };
    }
  },
};

const surplusIn = cached((vault: Vault) => cached((key: HashUse) => surplusParts(vault, key)));

/** The positions of those parts of a hub's or link's hash key that the table does not store as a key column. */
function surplusParts(vault: Vault, key: HashUse): number[] {
  const { user, input, formula } = key;
  if (formula.operands.length < 2 || formula.hash?.excludes || user.table.isOpaque) return [];
  const isLink = user.table.kind === "link";
  // If a foreign key is hashed outside this stage, its parts are unknown, so no part can be called surplus.
  if (isLink && hashesBehind(vault, user, "foreign-key").filter((use) => use.input === input).length < 2) return [];
  const stored = rawColumnsOf(vault, user, input, ["business-key", "foreign-key", "record-source", "load-date"]);
  const isSurplus = (name: string) =>
    !stored.includes(columnId(name)) && !namesCollisionCode(name) && !(isLink && namesDependentKey(name));
  return formula.operands.flatMap((operand, position) => {
    const { columns } = makeupOfOperand(vault, key, operand);
    return columns.length > 0 && columns.every(isSurplus) ? position : [];
  });
}
