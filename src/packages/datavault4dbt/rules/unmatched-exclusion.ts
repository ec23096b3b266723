import { asList, mappingAt } from "../../../base/value.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Rule } from "../../../vault/rule.ts";

export const unmatchedExclusion: Rule = {
  code: "unmatched-exclusion",
  *checkModel(model, { columns }) {
    if (model.type !== "ref_table") return;
    for (const [name, selection] of Object.entries(mappingAt(model.arguments.ref_satellites))) {
      for (const column of asList(mappingAt(selection).exclude).map(String)) {
        if (hasJinja(column) || !columns.lacks({ name }, column)) continue;
        const guess = columns.guess({ name }, column);
        yield {
          message: `${model.name} excludes ${column}, which is not a column of ${name}. The intended column is not excluded.`,
          hint: guess ? `Did you mean ${guess}?` : "Name a column of the satellite, or remove this one.",
          location: model.argument(["ref_satellites", name, "exclude"]).find(column).locate(),
        };
      }
    }
  },
};
