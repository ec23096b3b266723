import { isEnabled } from "../../../vault/history.ts";
import type { Rule } from "../../../vault/rule.ts";
import { relationName } from "../../../vault/vault.ts";

export const unknownSource: Rule = {
  code: "unknown-source",
  *checkModel(model, { inventory }) {
    if (!isEnabled(model)) return;
    for (const input of model.table.inputs) {
      if (input.source === undefined || inventory.has(input) !== false) continue;
      const guess = inventory.guess(input);
      const declaration = `sources: [{ name: ${input.source}, tables: [{ name: ${input.name} }] }]`;
      yield {
        message: `${model.name} reads the source table ${relationName(input)}, which no properties file declares, so dbt will not compile.`,
        hint: guess
          ? `Did you mean { ${guess.replace(".", ": ")} }?`
          : `Declare it in a file such as models/sources.yml:\n${declaration}`,
        location: model.argument(input.path).find(input.name).locate(),
        cause: relationName(input),
      };
    }
  },
};
