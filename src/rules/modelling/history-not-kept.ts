import { whereIs } from "../../base/diagnostics/diagnostic.ts";
import { holdsCodes, isRebuiltByRun } from "../../vault/kinds.ts";
import type { Rule } from "../../vault/rule.ts";

export const historyNotKept: Rule = {
  code: "history-not-kept",
  *checkModel(model) {
    const materialized = String(model.effectiveConfig.materialized);
    // Reference data is often rebuilt from its source on purpose.
    if (!model.table.keepsHistory || holdsCodes(model.table) || !isRebuiltByRun(model)) return;
    const location = model.option(["config", "materialized"]).locate();
    yield {
      message: `${model.name} is materialized as ${materialized}, so each run rebuilds it from the current rows of its source, and earlier rows are lost.`,
      hint: "Set materialized: incremental.",
      location,
      cause: whereIs(location),
    };
  },
};
