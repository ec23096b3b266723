import { whereIs } from "../../../base/diagnostics/diagnostic.ts";
import { runsOnlyOn } from "../../../dbt/adapters.ts";
import { warehouse } from "../../../dbt/warehouses/warehouse.ts";
import { holdsHistory } from "../../../vault/history.ts";
import { holdsCodes } from "../../../vault/kinds.ts";
import type { Rule } from "../../../vault/rule.ts";

export const expiringRows: Rule = {
  code: "history-not-kept",
  kinds: ["hub", "link", "satellite"],
  *checkModel(model, { project }) {
    const {
      hours_to_expiration: hours,
      partition_expiration_days: days,
      partition_by: partitions,
    } = model.effectiveConfig;
    const expiresWhole = Number(hours) > 0;
    if (!expiresWhole && !(partitions && Number(days) > 0)) return;
    if (!holdsHistory(model) || holdsCodes(model.table)) return;
    if (runsOnlyOn(project, (adapter) => !warehouse(adapter).expiresRows)) return;
    const key = expiresWhole ? "hours_to_expiration" : "partition_expiration_days";
    const location = model.option(["config", key]).locate();
    yield {
      message: `${model.name} has ${key}: ${model.effectiveConfig[key]}, so BigQuery deletes its ${expiresWhole ? "table" : "old partitions"} after that time, and that history is lost.`,
      hint: `Remove ${key}, also from the options of a table that is already built. If it is a retention period, set rules: { history-not-kept: "off" }.`,
      location,
      cause: whereIs(location),
    };
  },
};
