import { adaptersOf } from "../../dbt/adapters.ts";
import { isReserved } from "../../dbt/warehouses/reserved-words.ts";
import type { Rule } from "../../vault/rule.ts";
import { holdsComma, holdsSpace, isOneName, pastedNames } from "./names.ts";

const NO_NAME = "is not the name of a column";

export const unescapedName: Rule = {
  code: "unescaped-name",
  *checkModel(model, { project }) {
    const adapters = adaptersOf(project);
    for (const { name, path } of pastedNames(model)) {
      const problem = problemOf(name, adapters);
      if (!problem) continue;
      const quote = `Give it a plain name in the stage's derived_columns, or write it in the warehouse's quotes: '"${name}"'.`;
      yield {
        message: `The column ${name} of ${model.name} ${problem}, so the SQL will be wrong.`,
        hint:
          problem === NO_NAME
            ? `${name.includes(" - ") ? "Check the indentation of the list. " : ""}A constant or SQL belongs in a stage's derived_columns.`
            : quote,
        location: model.argument(path).find(name).locate(),
        cause: name.toLowerCase(),
      };
    }
  },
};

function problemOf(name: string, adapters: readonly string[]): string | undefined {
  if (isOneName(name)) return isReserved(name, adapters) ? "is a reserved word and is not escaped" : undefined;
  if (holdsSpace(name)) return "contains a space and is not escaped";
  return !holdsComma(name) && /[\s!'(“”]/.test(name) ? NO_NAME : undefined;
}
