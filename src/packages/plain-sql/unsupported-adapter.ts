import { listed } from "../../base/words.ts";
import { adaptersOf, runsOnlyOn } from "../../dbt/adapters.ts";
import type { Rule } from "../../vault/rule.ts";
import { coveredWarehouses, uncoveredAdapters } from "../dialect/coverage.ts";

/** If the profile is not found, the generated macros report the same when dbt runs. */
export const unsupportedAdapter: Rule = {
  code: "unsupported-by-adapter",
  *checkVault({ project, models }) {
    const model = models.find(({ customMacro }) => !customMacro);
    const uncovered = model ? uncoveredAdapters(project) : [];
    if (!model || !runsOnlyOn(project, (adapter) => uncovered.includes(adapter))) return;
    yield {
      model,
      message: `plain_sql runs on ${coveredWarehouses()}, so dbt will refuse its models on ${listed(adaptersOf(project), "or")}.`,
      hint: `Set package: automate_dv, or add the warehouse by defining the macro ${uncovered[0]}__dbtv_dialect.`,
      location: model.option(["package"]).locate(),
    };
  },
};
