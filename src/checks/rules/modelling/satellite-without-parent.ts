import { listed } from "../../../base/words.ts";
import { holdsCodes } from "../../../vault/kinds.ts";
import { relationshipsOf } from "../../../vault/relationships.ts";
import type { Rule } from "../../../vault/rule.ts";
import { keysWithoutParent, likelyHub } from "./loose-ends.ts";

export const satelliteWithoutParent: Rule = {
  code: "satellite-without-parent",
  kinds: ["satellite"],
  *checkModel(model, context) {
    // Reference data is looked up by its code, so it needs no parent.
    if (holdsCodes(model.table)) return;
    // Where a part of a composite key has a parent, the rest only tells that parent's rows apart.
    if (relationshipsOf(context.vault, model).found.some(({ column }) => model.table.key.includes(column))) return;
    for (const { parent } of keysWithoutParent(model, context)) {
      const [column = ""] = parent.columns;
      const hub = likelyHub(context.vault, model, column)?.name ?? "its_parent";
      yield {
        message: `No hub or link is known to have the key ${listed(parent.columns)} of the satellite ${model.name}, so it gets no relationship.`,
        hint: `Add the parent, correct the key, or name the parent: columns: { ${column}: { references: ${hub} } }.`,
        location: model.argument(parent.path).find(column).locate(),
        cause: column.toLowerCase(),
      };
    }
  },
};
