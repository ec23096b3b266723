import { isDbt2 } from "../../../dbt/dbt-version.ts";
import type { Rule } from "../../../vault/rule.ts";
import { CASE_SENSITIVE, varName, varOf } from "../vars.ts";

/** A project does not show which dbt has loaded its vault. Under dbt 1, `case-blind-hashdiff` gives this warning. */
export const differsInDbt2: Rule = {
  code: "differs-in-dbt-2",
  *checkVault({ project, models }) {
    if (!isDbt2(project.dbt) || varOf(project, CASE_SENSITIVE) !== undefined) return;
    const model = models.find(({ table }) => table.formulas.some(({ hash }) => hash?.purpose === "hashdiff"));
    if (!model) return;
    yield {
      model,
      message: `The var ${varName(CASE_SENSITIVE)} is not set, so it is true under dbt 2 and false under dbt 1. Hashdiffs that one has loaded do not match those of the other.`,
      hint: `Set it in ${project.varsBlock.file}: to false if dbt 1 has loaded this vault, else to true.`,
    };
  },
};
