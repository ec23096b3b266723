import { groupBy } from "../../base/collections.ts";
import { listed } from "../../text/words.ts";
import { type Computed, originWithin } from "../../vault/lineage.ts";
import type { Model } from "../../vault/model.ts";
import { tablesKeyedBy } from "../../vault/relationships.ts";
import type { Rule, RuleContext } from "../../vault/rule.ts";
import { coverageOf, hashesBehind } from "./hashes.ts";
import { mismatchesIn } from "./inconsistent-key.ts";

export const incompleteLinkKey: Rule = {
  code: "incomplete-link-key",
  *checkModel(model, context) {
    if (!isPlainLink(model, context)) return;
    const foreignKeys = groupBy(hashesBehind(context.vault, model, "foreign-key"), ({ input }) => input);
    for (const key of hashesBehind(context.vault, model, "key")) {
      const left = partsLeftOut(key, foreignKeys.get(key.input) ?? [], context);
      if (left.length === 0) continue;
      const { model: stage, formula } = key;
      yield {
        message: `${stage.name} hashes ${formula.name}, the key of ${model.name}, without ${listed(left)}, which the link's foreign keys are made of. Relationships that differ only there get one key, and all but the first are lost.`,
        hint: `Add ${listed(left)} to ${formula.name}.`,
        location: stage.argument(formula.path).locateKey(),
        cause: `${stage.name}.${formula.name}`,
      };
    }
  },
};

/** A link of events may be keyed by the event alone, and one with a hub's key has a message of its own. */
function isPlainLink({ table }: Model, { vault }: RuleContext): boolean {
  if (table.kind !== "link" || table.key.length !== 1) return false;
  const holdsEvents = table.columns.some(({ role }) => role === "payload" || role === "effective-date");
  return !holdsEvents && tablesKeyedBy(vault, "hub", table.key).length === 0;
}

/** None where the key has a part of its own, such as the source's id of the relationship, which may decide the others. */
function partsLeftOut(key: Computed, foreignKeys: readonly Computed[], context: RuleContext): string[] {
  const left = partsBeyond([key], foreignKeys, context);
  if (!left?.length || partsBeyond(foreignKeys, [key], context)?.length !== 0) return [];
  return [key, ...foreignKeys].some(({ formula }) => mismatchesIn(context.vault).has(formula)) ? [] : left;
}

/** The columns that go into `others`, and that `hashes` do not notice. Undefined where that cannot be known. */
function partsBeyond(hashes: readonly Computed[], others: readonly Computed[], context: RuleContext) {
  const covers = coverageOf(hashes, context);
  if (!covers || others.some(({ formula }) => formula.hash?.excludes)) return undefined;
  const parts = others.flatMap((other) =>
    other.formula.operands.filter(
      ({ kind, text }) => kind === "column" && !covers(text, originWithin(context.vault, other, text)),
    ),
  );
  return [...new Set(parts.map(({ text }) => text))];
}
