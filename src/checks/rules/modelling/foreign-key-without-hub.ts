import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { tablesKeyedBy } from "../../../vault/relationships.ts";
import type { Rule } from "../../../vault/rule.ts";
import { hashesBehind } from "../hashes/hashes.ts";
import { keysWithoutParent, likelyHub } from "./loose-ends.ts";

export const foreignKeyWithoutHub: Rule = {
  code: "foreign-key-without-hub",
  kinds: ["link"],
  *checkModel(model, context) {
    for (const { parent } of keysWithoutParent(model, context)) {
      const [column = ""] = parent.columns;
      // A column that is not hashed is a dependent key, which has no hub.
      const hashed = hashesBehind(context.vault, model, "foreign-key");
      if (!hashed.some((use) => isSameColumn(use.column.name, column))) continue;
      const owner =
        tablesKeyedBy(context.vault, "link", [column]).find((link) => link !== model) ??
        likelyHub(context.vault, model, column);
      yield {
        message: `No hub is known to load ${column}, a hashed foreign key of ${model.name}, so it gets no relationship.`,
        hint: `Add the hub, or specify what it references: columns: { ${column}: { references: ${owner?.name ?? "its_hub"} } }. Use references: null if it intentionally has no parent.`,
        location: model.argument(parent.path).find(column).locate(),
        cause: columnId(column),
      };
    }
  },
};
