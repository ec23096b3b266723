import type { Rule } from "../../../vault/rule.ts";
import { varName, varOf } from "../vars.ts";

export const CASE_SENSITIVE = "hashdiff_input_case_sensitive";

export const caseBlindHashdiff: Rule = {
  code: "case-blind-hashdiff",
  *checkVault({ project, models }) {
    if (varOf(project, CASE_SENSITIVE) !== undefined) return;
    for (const model of models) {
      const hashdiff = model.table.formulas.find(({ hash }) => hash?.purpose === "hashdiff");
      if (!hashdiff) continue;
      yield {
        model,
        message: `The hashdiff ${hashdiff.name} of ${model.name} ignores letter case, since the var ${varName(CASE_SENSITIVE)} is not set. A change of case alone is never loaded.`,
        hint: `Add to the vars of dbt_project.yml: ${varName(CASE_SENSITIVE)}: true\nIn a loaded vault, run dbtv-gen rehash after that, or set it to false to keep the hashdiffs.`,
        location: model.argument(hashdiff.path).locateKey(),
        cause: CASE_SENSITIVE,
      };
    }
  },
};

export const missingHashdiff: Rule = {
  code: "missing-hashdiff",
  *checkModel(model) {
    if (model.type !== "sat_v0" && model.type !== "ref_sat_v0") return;
    const [only, ...others] = model.table.columns.filter(({ role }) => role === "payload");
    if (!only || others.length > 0 || model.arguments.src_hashdiff !== undefined) return;
    yield {
      message: `${model.name} has no hashdiff, so it compares ${only.name} itself. While that is null, every load adds a row.`,
      hint: `Hash ${only.name} in the stage with is_hashdiff: true, and name that as src_hashdiff.`,
      location: model.argument(only.path).find(only.name).locate(),
    };
  },
};
