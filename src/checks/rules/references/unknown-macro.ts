import { nearMiss } from "../../../base/diagnostics/suggest.ts";
import type { Rule } from "../../../vault/rule.ts";

export const unknownMacro: Rule = {
  code: "unknown-macro",
  *checkModel(model, { inventory, project }) {
    const { customMacro } = model;
    if (customMacro === undefined) return;
    const [name = "", namespace] = customMacro.split(".").reverse();
    const known = inventory.macros(namespace);
    if (!known || known.includes(name)) return;
    const guess = nearMiss(name, known);
    yield {
      message: `${model.name} calls the custom macro ${customMacro}, which is not defined, so dbt will not compile.`,
      hint: guess
        ? `Did you mean ${guess}?`
        : `Define {% macro ${name}(…) %} in a file in ${project.paths.macros[0]}/, or correct the name.`,
      location: model.option(["custom_macros", model.type]).locate(),
      cause: customMacro,
    };
  },
};
