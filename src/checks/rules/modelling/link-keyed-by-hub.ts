import { listed } from "../../../base/words.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import { ingredientsOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { tablesKeyedBy } from "../../../vault/relationships.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import { type HashUse, hashesBehind } from "../hashes/hashes.ts";

export const linkKeyedByHub: Rule = {
  code: "link-keyed-by-hub",
  kinds: ["link"],
  *checkModel(model, context) {
    const { key, columns } = model.table;
    const hubs = key.length > 0 ? tablesKeyedBy(context.vault, "hub", key) : [];
    const hub = hubs.length > 1 ? "several hubs" : hubs[0]?.name;
    if (!hub || decidesForeignKeys(model, context)) return;
    yield {
      message: `The link ${model.name} is keyed by ${listed(key)}, the key of ${hub}. It will keep only the first relationship of each, and lose the others.`,
      hint: "Give the link a key of its own, hashed in the stage from the business keys of all its hubs.",
      location: model.argument(columns.find(({ role }) => role === "key")?.path ?? []).locate(),
    };
  },
};

/**
 * A hub's key loses no relationship if it is hashed from all parts of the foreign keys, like the key of an order line.
 */
function decidesForeignKeys(link: Model, { vault }: RuleContext): boolean {
  const keys = hashesBehind(vault, link, "key");
  const decides = (key: HashUse) => {
    const parts = ingredientsOf(vault, key);
    const hashed = hashesBehind(vault, link, "foreign-key").filter(({ input }) => input === key.input);
    return columnsInRole(link.table, "foreign-key").every((column) => {
      const hash = hashed.find((use) => use.column === column);
      const needed = hash ? ingredientsOf(vault, hash) : [columnId(column.name)];
      return needed !== undefined && [...needed].every((id) => parts?.has(id));
    });
  };
  return keys.length > 0 && keys.every(decides);
}
