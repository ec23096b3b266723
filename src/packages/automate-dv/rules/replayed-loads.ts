import { materialization } from "../../../vault/history.ts";
import type { Rule } from "../../../vault/rule.ts";
import { replayedLoads } from "../../replayed-loads.ts";
import { packageConfig } from "../config-keys.ts";

export const replayedStage: Rule = {
  code: "replayed-loads",
  kinds: ["satellite"],
  checkModel(model, { vault }) {
    // An XTS looks a row up by its load date too, and a load by period starts after the latest loaded row.
    if (model.type === "xts" || materialization(model) === "vault_insert_by_period") return [];
    if (model.type !== "sat")
      return replayedLoads(
        vault,
        model,
        `Filter the new rows in a stage between them, since ${model.type} has no apply_source_filter.`,
      );
    if (packageConfig(model, "apply_source_filter")) return [];
    return replayedLoads(vault, model, "Add apply_source_filter: true to its config.");
  },
};
