import { listed } from "../../../base/words.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import type { Rule } from "../../../vault/rule.ts";
import { coverageOf, hashesBehind, uncovered } from "./hashes.ts";

/** Where one hashdiff covers all rows of a key, a load compares nothing else, not even the multi-active key. */
export const multiActiveKeyNotInHashdiff: Rule = {
  code: "payload-not-in-hashdiff",
  kinds: ["satellite"],
  *checkModel(model, context) {
    const keys = columnsInRole(model.table, "dependent-key");
    const [hashdiff] = keys.length > 0 ? hashesBehind(context.vault, model, "hashdiff") : [];
    const covers = hashdiff?.formula.hash?.group && coverageOf([hashdiff], context);
    if (!hashdiff || !covers) return;
    const left = uncovered(keys, hashdiff.input, covers, context);
    const [first] = left;
    if (!first) return;
    const names = listed(left.map(({ name }) => name));
    yield {
      message: `The multi-active key of ${model.name} has ${names}, but its hashdiff ${hashdiff.formula.name} does not. A change in only that key is never loaded, and that history is lost.`,
      hint: `Add ${names} to ${hashdiff.formula.name} in ${hashdiff.model.name}.`,
      location: model.argument(first.path).find(first.name).locate(),
    };
  },
};
