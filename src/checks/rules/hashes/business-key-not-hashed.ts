import { groupBy } from "../../../base/collections.ts";
import { listed } from "../../../base/words.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import type { Rule } from "../../../vault/rule.ts";
import { coverageOf, hashesBehind, uncovered } from "./hashes.ts";
import { mismatchesIn } from "./inconsistent-key.ts";

export const businessKeyNotHashed: Rule = {
  code: "business-key-not-hashed",
  kinds: ["hub"],
  *checkModel(model, context) {
    const { key } = model.table;
    const businessKey = columnsInRole(model.table, "business-key");
    for (const [input, hashes] of groupBy(hashesBehind(context.vault, model, "key"), (use) => use.input)) {
      const covers = hashes.length === key.length ? coverageOf(hashes, context, key) : undefined;
      const left = covers ? uncovered(businessKey, input, covers, context) : [];
      const [hash] = hashes;
      const [first] = left;
      if (!hash || !first || mismatchesIn(context.vault).has(hash.formula)) continue;
      const names = listed(left.map(({ name }) => name));
      const parts = listed(hash.formula.operands.map(({ text }) => text));
      yield {
        message: `${hash.model.name} hashes ${hash.formula.name} from ${parts}, without ${names}, the business key of ${model.name}. Different keys can get one hash, and all but the first are lost.`,
        hint: `Hash ${hash.formula.name} from the business key in ${hash.model.name}, or name the hashed columns as the business key here.`,
        location: model.argument(first.path).find(first.name).locate(),
        cause: `${model.name}:${names}`,
      };
    }
  },
};
