import { isDbt2 } from "../../../dbt/dbt-version.ts";
import type { Rule } from "../../../vault/rule.ts";
import { CASE_SENSITIVE, varName, varOf } from "../vars.ts";

export const caseBlindHashdiff: Rule = {
  code: "case-blind-hashdiff",
  *checkVault({ project, models }) {
    if (varOf(project, CASE_SENSITIVE) !== undefined || isDbt2(project.dbt)) return;
    for (const model of models) {
      const hashdiff = model.table.formulas.find(({ hash }) => hash?.purpose === "hashdiff");
      if (!hashdiff) continue;
      yield {
        model,
        message: `The hashdiff ${hashdiff.name} of ${model.name} ignores letter case, since the var ${varName(CASE_SENSITIVE)} is not set. A change of only the letter case is never loaded. dbt 2 has the other default, so a move to it changes every hashdiff.`,
        hint: `Add to the vars of ${project.varsBlock.file}: ${varName(CASE_SENSITIVE)}: true\nIn a loaded vault, run dbtv-gen rehash after that, or set it to false to keep the hashdiffs.`,
        location: model.argument(hashdiff.path).locateKey(),
        cause: CASE_SENSITIVE,
      };
    }
  },
};
