import { isDbt2 } from "../../../dbt/dbt-version.ts";
import { placeOfVar } from "../../../dbt/vars.ts";
import type { Rule } from "../../../vault/rule.ts";

/** Under dbt 2 such a var is already text, which the packages' `invalid-var` reports. */
export const differsInDbt2: Rule = {
  code: "differs-in-dbt-2",
  *checkVault({ project }) {
    if (isDbt2(project.dbt)) return;
    for (const [key, value] of Object.entries(project.vars)) {
      const typed = value === false ? placeOfVar(project, key).typed() : undefined;
      if (typed === undefined || !/^(no|off)$/i.test(typed)) continue;
      yield {
        message: `The var ${key} is ${typed}, which dbt 1 reads as false. dbt 2 reads it as a string, and any string counts as true.`,
        hint: "Write false, which means the same in both.",
        location: placeOfVar(project, key).locate(),
      };
    }
  },
};
