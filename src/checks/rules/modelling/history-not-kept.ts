import { posix } from "node:path";
import { whereIs } from "../../../base/diagnostics/diagnostic.ts";
import { hasRows, loadsInPlace, materialization } from "../../../vault/history.ts";
import { holdsCodes } from "../../../vault/kinds.ts";
import type { Rule } from "../../../vault/rule.ts";

export const historyNotKept: Rule = {
  code: "history-not-kept",
  *checkModel(model) {
    // Reference data is often rebuilt from its source on purpose.
    if (!model.table.keepsHistory || holdsCodes(model.table) || loadsInPlace(model)) return;
    const isRefreshed = materialization(model) !== "table" && hasRows(model);
    const location = model.option(["config", isRefreshed ? "full_refresh" : "materialized"]).locate();
    const why = isRefreshed ? "has full_refresh: true" : `is materialized as ${materialization(model)}`;
    // One line in dbt_project.yml fixes a folder of hand-written models that all have dbt's default.
    const isSetNowhere = !isRefreshed && location.file === model.path && model.config.materialized === undefined;
    yield {
      message: `${model.name} ${why}, so each run rebuilds it from the current rows of its source, and earlier rows are lost.`,
      hint: isRefreshed ? "Remove full_refresh, or set it to false." : "Set materialized: incremental.",
      location,
      cause: isSetNowhere ? posix.dirname(model.path) : whereIs(location),
    };
  },
};
