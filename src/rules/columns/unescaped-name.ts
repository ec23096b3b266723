import { adaptersOf } from "../../project/adapters.ts";
import { isReserved } from "../../text/reserved-words.ts";
import type { Rule } from "../../vault/rule.ts";
import { holdsSpace, pastedNames } from "./names.ts";

export const unescapedName: Rule = {
  code: "unescaped-name",
  *checkModel(model, { project }) {
    const adapters = adaptersOf(project);
    for (const { name, path } of pastedNames(model)) {
      const spaced = holdsSpace(name);
      if (!spaced && !isReserved(name, adapters)) continue;
      yield {
        message: `The column ${name} of ${model.name} ${spaced ? "holds a space" : "is a reserved word"} and is not escaped, so the SQL will be wrong.`,
        hint: `Give it a plain name among the stage's derived_columns, or write it in the warehouse's quotes: '"${name}"'.`,
        location: model.argument(path).find(name).locate(),
        cause: name.toLowerCase(),
      };
    }
  },
};
