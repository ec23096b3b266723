import { isSameColumn } from "../../../syntax/sql/names.ts";
import type { Rule } from "../../../vault/rule.ts";
import { loadDateOf } from "../loading/load-date.ts";
import { changingParts } from "./changing-parts.ts";
import { hashesBehind } from "./hashes.ts";
import { mismatchesIn } from "./inconsistent-key.ts";

export const unstableKey: Rule = {
  code: "unstable-key",
  kinds: ["hub", "link"],
  *checkModel(model, context) {
    for (const key of hashesBehind(context.vault, model, "key")) {
      const { model: stage, formula, input } = key;
      const loadDate = loadDateOf(context.vault, model, input);
      // A business date may identify an event, and serve as its load date too.
      const isMeantAsLoadDate = (text: string) =>
        isSameColumn(text, loadDate?.column.name ?? "") && !model.table.columns.some(({ role }) => role === "payload");
      const found = changingParts(key, loadDate, context).find(
        ({ text, isCertain }) => isCertain || isMeantAsLoadDate(text),
      );
      if (!found || mismatchesIn(context.vault).has(formula)) continue;
      yield {
        model: stage,
        message: `${formula.name} of ${stage.name}, the key of ${model.name}, is hashed from ${found.text}, which ${found.reason}. A row that is delivered again can get a new key, and is then stored again.`,
        hint: `Remove ${found.text} from ${formula.name}.`,
        location: stage.argument(formula.path).find(found.text).locate(),
        cause: `${stage.name}.${formula.name}`,
      };
    }
  },
};
