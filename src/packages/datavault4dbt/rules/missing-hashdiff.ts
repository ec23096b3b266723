import { columnsInRole } from "../../../vault/columns.ts";
import type { Rule } from "../../../vault/rule.ts";

export const missingHashdiff: Rule = {
  code: "missing-hashdiff",
  kinds: ["satellite"],
  *checkModel(model) {
    if (model.type !== "sat_v0" && model.type !== "ref_sat_v0") return;
    const [only, ...others] = columnsInRole(model.table, "payload");
    if (!only || others.length > 0 || model.arguments.src_hashdiff !== undefined) return;
    yield {
      message: `${model.name} has no hashdiff, so it compares ${only.name} itself. While that is null, every load adds a row.`,
      hint: `Hash ${only.name} in the stage with is_hashdiff: true, and name that as src_hashdiff.`,
      location: model.argument(only.path).find(only.name).locate(),
    };
  },
};
