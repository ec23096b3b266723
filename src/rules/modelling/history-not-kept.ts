import { whereIs } from "../../diagnostics/diagnostic.ts";
import type { Rule } from "../../vault/rule.ts";

const REBUILT = ["view", "table", "ephemeral", "materialized_view", "dynamic_table"];

export const historyNotKept: Rule = {
  code: "history-not-kept",
  *checkModel(model) {
    const { keepsHistory, kind } = model.table;
    const materialized = String(model.effectiveConfig.materialized);
    // Reference data is often rebuilt from its source on purpose.
    if (!keepsHistory || kind === "reference" || !REBUILT.includes(materialized)) return;
    const location = model.option(["config", "materialized"]).locate();
    yield {
      message: `${model.name} is materialized as ${materialized}, so each run rebuilds it from what its source holds then, and earlier rows are lost.`,
      hint: "Set materialized: incremental.",
      location,
      cause: whereIs(location),
    };
  },
};
