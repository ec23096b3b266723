import { nearMiss } from "../../../base/diagnostics/suggest.ts";
import { isMapping } from "../../../base/value.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Rule } from "../../../vault/rule.ts";

const KEYS = ["required", "optional"];

export const invalidNullColumns: Rule = {
  code: "invalid-null-columns",
  kinds: ["stage"],
  *checkModel(model) {
    const given = model.arguments.null_columns;
    for (const key of isMapping(given) ? Object.keys(given) : []) {
      if (KEYS.includes(key.toLowerCase()) || hasJinja(key)) continue;
      const guess = nearMiss(key, KEYS);
      yield {
        message: `null_columns of ${model.name} has the key ${key}. The macro knows only required and optional, and writes broken SQL for any other.`,
        hint: guess
          ? `Did you mean ${guess}?`
          : `Write null_columns: { required: [${key}] }, or optional instead of required.`,
        location: model.argument(["null_columns", key]).locateKey(),
      };
    }
  },
};
