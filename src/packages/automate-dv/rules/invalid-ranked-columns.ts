import { isMapping } from "../../../base/value.ts";
import { wholeExpression } from "../../../syntax/jinja/search.ts";
import type { Rule } from "../../../vault/rule.ts";

export const invalidRankedColumns: Rule = {
  code: "invalid-ranked-columns",
  kinds: ["stage"],
  *checkModel(model) {
    const given = model.arguments.ranked_columns;
    for (const [name, rank] of isMapping(given) ? Object.entries(given) : []) {
      if (typeof rank !== "string" || wholeExpression(rank)) continue;
      yield {
        message: `The rank ${name} in ranked_columns of ${model.name} has no partition_by and order_by, so the macro writes broken SQL.`,
        hint: `Write ${name}: { partition_by: COLUMN, order_by: COLUMN }.`,
        location: model.argument(["ranked_columns", name]).locateKey(),
      };
    }
  },
};
