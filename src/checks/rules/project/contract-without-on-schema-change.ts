import { mappingAt } from "../../../base/value.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Rule } from "../../../vault/rule.ts";

export const contractWithoutOnSchemaChange: Rule = {
  code: "contract-without-on-schema-change",
  *checkModel(model) {
    const { contract, materialized, enabled, on_schema_change: given } = model.effectiveConfig;
    if (materialized !== "incremental" || enabled === false || mappingAt(contract).enforced !== true) return;
    const onChange = String(given ?? "ignore");
    if (onChange === "append_new_columns" || onChange === "fail" || hasJinja(onChange)) return;
    yield {
      message: `${model.name} is incremental and has an enforced contract, but its on_schema_change is ${onChange}, so dbt will refuse the whole project.`,
      hint: "Add on_schema_change: append_new_columns to its config, or on_schema_change: fail.",
      location: model.option(["config", "on_schema_change"], ["config", "contract"]).locate(),
      cause: onChange,
    };
  },
};
