import type { Rule } from "../../../vault/rule.ts";
import { holdsComma, pastedNames } from "./names.ts";

export const commaInName: Rule = {
  code: "comma-in-name",
  *checkModel(model) {
    for (const { name, path } of pastedNames(model)) {
      if (!holdsComma(name)) continue;
      const parts = name.split(",").map((part) => part.trim());
      yield {
        message: `${model.name} has "${name}" as one column's name. A comma does not make a list, so the SQL will be wrong.`,
        hint: `Write [${parts.filter(Boolean).join(", ")}].`,
        location: model.argument(path).find(name).locate(),
        cause: `${model.name}:${name}`,
      };
    }
  },
};
