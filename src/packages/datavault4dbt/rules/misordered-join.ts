import { asList } from "../../../base/value.ts";
import type { Datavault4DbtStage } from "../../../generated/types.js";
import { columnId } from "../../../syntax/sql/names.ts";
import type { Rule } from "../../../vault/rule.ts";
import { joinsOf } from "../values.ts";

const PAIRS = [
  ["this_column_name", "ref_column_name"],
  ["extract_columns", "aliases"],
] as const;

export const misorderedJoin: Rule = {
  code: "misordered-list",
  kinds: ["stage"],
  *checkModel(model) {
    const { prejoined_columns: given }: Datavault4DbtStage = model.arguments;
    for (const join of joinsOf(given)) {
      for (const [first, second] of PAIRS) {
        const [left, right] = [asList(join[first]), asList(join[second])];
        const [leftIds, rightIds] = [left.map(columnId), right.map(columnId)];
        // One name in two positions is usual in a join of a table to itself. Two that change places are not.
        const index = leftIds.findIndex(
          (id, i) => id !== rightIds[i] && rightIds.includes(id) && leftIds.includes(rightIds[i] ?? ""),
        );
        if (index < 0) continue;
        yield {
          message: `${model.name} pairs ${left[index]} in ${first} with ${right[index]} in ${second}, although both lists have both names. The lists pair by position.`,
          hint: `List ${second} in the order of ${first}.`,
          location: model.argument([...join.path, second]).locate(),
        };
      }
    }
  },
};
