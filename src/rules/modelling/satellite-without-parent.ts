import { listed } from "../../base/words.ts";
import { relationshipsOf } from "../../vault/relationships.ts";
import type { Rule } from "../../vault/rule.ts";
import { deadEnds, likelyHub } from "./loose-ends.ts";

export const satelliteWithoutParent: Rule = {
  code: "satellite-without-parent",
  *checkModel(model, context) {
    if (model.table.kind !== "satellite") return;
    // Where a part of a composite key has a parent, the rest only tells that parent's rows apart.
    if (relationshipsOf(context.vault, model).found.some(({ column }) => model.table.key.includes(column))) return;
    for (const { parent } of deadEnds(model, context)) {
      const [column = ""] = parent.columns;
      const hub = likelyHub(context.vault, column)?.name ?? "its_parent";
      yield {
        message: `No hub or link has the key ${listed(parent.columns)} of the satellite ${model.name}, so its rows join to nothing.`,
        hint: `Add the parent, correct the key, or name the parent: columns: { ${column}: { references: ${hub} } }.`,
        location: model.argument(parent.path).find(column).locate(),
        cause: column.toLowerCase(),
      };
    }
  },
};
