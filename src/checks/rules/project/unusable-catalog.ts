import { readCatalog } from "../../../dbt/catalog.ts";
import type { Rule } from "../../../vault/rule.ts";

/** The models can be written without the catalog, so here it is no error. */
export const unusableCatalog: Rule = {
  code: "unusable-catalog",
  *checkVault({ project, models }) {
    if (models.length === 0) return;
    for (const { message, hint, file = "", line, column } of readCatalog(project).diagnostics) {
      yield { message: `${message} Raw columns are therefore not checked.`, hint, location: { file, line, column } };
    }
  },
};
