import { whereIs } from "../../../base/diagnostics/diagnostic.ts";
import type { Rule } from "../../../vault/rule.ts";

export const appendingSnapshot: Rule = {
  code: "appending-snapshot",
  *checkModel(model) {
    const { materialized, unique_key: uniqueKey } = model.effectiveConfig;
    if (!model.table.rewritesRows || materialized !== "incremental" || uniqueKey) return;
    const location = model.option(["config", "materialized"]).locate();
    yield {
      message: `${model.name} is materialized as incremental, but selects all its rows on every run, so they are appended again.`,
      hint: `Remove materialized from its config to get the default for a ${model.type}, or set materialized: table.`,
      location,
      cause: whereIs(location),
    };
  },
};
