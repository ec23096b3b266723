import { cached } from "../../../base/collections.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { namesCollisionCode, namesDependentKey } from "../../../vault/key-names.ts";
import { makeupOf, makeupOfOperand } from "../../../vault/lineage/makeup.ts";
import { namesInInput, originOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { parentOfKey } from "../../../vault/relationships.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { ColumnRole, Input } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";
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
      if (!part || !isAmong(sourcesOf(vault, model, key.input, ["payload"])) || !isAmong(tracked.map(columnId)))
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

/** The positions of the parts of a hub's or link's key that are none of the keys that it stores. */
function surplusParts(vault: Vault, key: HashUse): number[] {
  const { user, input, formula } = key;
  if (formula.operands.length < 2 || formula.hash?.excludes || user.table.isOpaque) return [];
  const isLink = user.table.kind === "link";
  // Beside a foreign key that is hashed elsewhere, any part may be one of its parts.
  if (isLink && hashesBehind(vault, user, "foreign-key").filter((use) => use.input === input).length < 2) return [];
  const stored = sourcesOf(vault, user, input, ["business-key", "foreign-key", "record-source", "load-date"]);
  const isSurplus = (name: string) =>
    !stored.includes(columnId(name)) && !namesCollisionCode(name) && !(isLink && namesDependentKey(name));
  return formula.operands.flatMap((operand, position) => {
    const { columns } = makeupOfOperand(vault, key, operand);
    return columns.length > 0 && columns.every(isSurplus) ? position : [];
  });
}

/** The raw columns behind a table's columns of some roles, by `columnId`. */
export function sourcesOf(vault: Vault, { table }: Model, input: Input, roles: readonly ColumnRole[]): string[] {
  return table.columns
    .filter(({ role }) => roles.includes(role))
    .flatMap((column) => namesInInput(column, input))
    .flatMap((name) => makeupOf(vault, originOf(vault, input, name), name).columns)
    .map(columnId);
}
