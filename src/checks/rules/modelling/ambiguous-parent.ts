import { listed } from "../../../base/words.ts";
import { relationshipsOf } from "../../../vault/relationships.ts";
import type { Rule } from "../../../vault/rule.ts";

export const ambiguousParent: Rule = {
  code: "ambiguous-parent",
  *checkModel(model, { vault }) {
    for (const { parent, candidates } of relationshipsOf(vault, model).looseEnds) {
      if (candidates.length < 2) continue;
      const [column = ""] = parent.columns;
      const names = candidates.slice(0, 5).map(({ name }) => name);
      yield {
        message: `${listed(parent.columns)} of ${model.name} is the key of several tables (${names.join(", ")}), so it gets no relationship.`,
        hint: `Specify which one it references: columns: { ${column}: { references: one_of_them } }.`,
        location: model.argument(parent.path).find(column).locate(),
        cause: column.toLowerCase(),
      };
    }
  },
};
