import type { Rule } from "../../../vault/rule.ts";

export const nameTaken: Rule = {
  code: "name-taken",
  *checkModel(model, { inventory }) {
    for (const file of inventory.handWritten(model.name)) {
      if (inventory.isDisabled(file)) continue;
      yield {
        message: `${file} already has the name ${model.name}, and dbt refuses two models with one name or one table.`,
        hint: `Rename one of them, or delete that file if ${model.path} is to replace it.`,
      };
    }
  },
};
