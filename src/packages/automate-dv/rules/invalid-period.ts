import { suggestFrom } from "../../../base/diagnostics/suggest.ts";
import { adaptersOf, runsOnlyOn } from "../../../dbt/adapters.ts";
import type { Project } from "../../../dbt/project.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Rule } from "../../../vault/rule.ts";
import { packageConfig, placeOfPackageConfig } from "../config-keys.ts";

const WITHIN_A_DAY = ["millisecond", "second", "minute", "hour"];
const PERIODS = [...WITHIN_A_DAY, "day", "week", "month", "quarter", "year"];

export const invalidPeriod: Rule = {
  code: "invalid-load-config",
  *checkModel(model, { project }) {
    if (model.effectiveConfig.materialized !== "vault_insert_by_period") return;
    const period = String(packageConfig(model, "period") ?? "day");
    const [why, hint] = hasJinja(period) ? [] : problemOf(period, project);
    if (!why) return;
    yield {
      message: `${model.name} loads by the period ${period}, ${why}, so the load will fail.`,
      hint,
      location: placeOfPackageConfig(model, "period").locate(),
      cause: period,
    };
  },
};

function problemOf(period: string, project: Project): [why?: string, hint?: string] {
  const adapters = adaptersOf(project);
  const lower = period.toLowerCase();
  if (lower === "microsecond") return ["which the package refuses as too short", "Use vault_insert_by_rank."];
  if (!PERIODS.includes(lower)) {
    const isSnowflakePlural =
      PERIODS.includes(lower.replace(/s$/, "")) && runsOnlyOn(project, (adapter) => adapter === "snowflake");
    return isSnowflakePlural ? [] : ["which the package does not know", suggestFrom(lower, PERIODS)];
  }
  if (lower === "quarter" && adapters.includes("postgres")) return ["which is no interval on Postgres", "Write month."];
  if (period === lower) return [];
  const onBigQuery = adapters.includes("bigquery") && WITHIN_A_DAY.includes(lower);
  if (!onBigQuery && adapters.length > 0 && !adapters.includes("postgres")) return [];
  return [`which must be in lower case on ${onBigQuery ? "BigQuery" : "Postgres"}`, `Write ${lower}.`];
}
