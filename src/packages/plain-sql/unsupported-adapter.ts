import { listed } from "../../base/words.ts";
import { adaptersOf, runsOnlyOn } from "../../dbt/adapters.ts";
import type { Rule } from "../../vault/rule.ts";

const ADAPTERS = ["duckdb", "postgres"];

/** Where the profile is out of sight, the generated macros say the same when dbt runs. */
export const unsupportedAdapter: Rule = {
  code: "unsupported-by-adapter",
  *checkVault({ project, models }) {
    const model = models.find(({ customMacro }) => !customMacro);
    if (!model || !runsOnlyOn(project, (adapter) => !ADAPTERS.includes(adapter))) return;
    yield {
      model,
      message: `plain_sql runs on DuckDB and Postgres, so dbt will refuse its models on ${listed(adaptersOf(project), "or")}.`,
      hint: "Set package: automate_dv, or add a DuckDB target to the profile.",
      location: model.option(["package"]).locate(),
    };
  },
};
