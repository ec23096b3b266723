import { groupBy } from "../../../base/collections.ts";
import { listed } from "../../../base/words.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { type Computed, namesInInput, originWithin } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { tablesKeyedBy } from "../../../vault/relationships.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import type { Column } from "../../../vault/table.ts";
import { allNamesOf } from "../columns/by-role.ts";
import { isLinkWithHubKey, isReportedElsewhere } from "../columns/keys.ts";
import { type Coverage, coverageOf, type HashUse, hashesBehind, uncovered } from "./hashes.ts";
import { mismatchesIn } from "./inconsistent-key.ts";

export const incompleteLinkKey: Rule = {
  code: "incomplete-link-key",
  kinds: ["link"],
  *checkModel(model, context) {
    if (!isPlainLink(model, context)) return;
    const byInput = groupBy(hashesBehind(context.vault, model, "foreign-key"), ({ input }) => input);
    for (const key of hashesBehind(context.vault, model, "key")) {
      const foreignKeys = byInput.get(key.input) ?? [];
      const left = partsLeftOut(model, key, foreignKeys, context);
      if (left.length === 0 || mayIdentify(model, key, foreignKeys, context)) continue;
      if ([key, ...foreignKeys].some(({ formula }) => mismatchesIn(context.vault).has(formula))) continue;
      const { model: stage, formula } = key;
      yield {
        message: `${stage.name} hashes ${formula.name}, the key of ${model.name}, without ${listed(left)}, which the link's foreign keys are made of. Relationships that differ only there get one key, and all but the first are lost.`,
        hint: hintFor(left, key, foreignKeys, context),
        location: stage.argument(formula.path).locateKey(),
        cause: `${stage.name}.${formula.name}`,
      };
    }
  },
};

/** If only the record source is left out, the likelier mistake is that the hubs' keys include it. */
function hintFor(
  left: readonly string[],
  key: HashUse,
  foreignKeys: readonly HashUse[],
  { vault }: RuleContext,
): string {
  const add = `${listed(left)} to ${key.formula.name}`;
  const recordSources = allNamesOf(vault, key.user, key.input, ["record-source"]).map(columnId);
  if (!left.every((name) => recordSources.includes(columnId(name))))
    return `Add ${add}, or key the link by a hash that has all its parts.`;
  const holders = foreignKeys
    .map(({ formula }) => formula)
    .filter(({ operands }) => operands.some(({ text }) => left.includes(text)));
  return `Remove ${listed(left)} from ${listed(holders.map(({ name }) => name))}: it is the record source, so one business key gets a hash for each of its values. Only if it must keep the keys of two systems apart, add ${add}.`;
}

/** A link of events may be keyed by the event alone, and one with a hub's key has a message of its own. */
function isPlainLink(link: Model, { vault }: RuleContext): boolean {
  const { key, columns } = link.table;
  const holdsEvents = columns.some(({ role }) => role === "payload" || role === "effective-date");
  return key.length === 1 && !holdsEvents && !isLinkWithHubKey(vault, link);
}

/** What a link's key does not cover: parts of its hashed foreign keys, and foreign keys that are not hashed. */
function partsLeftOut(link: Model, key: HashUse, foreignKeys: readonly HashUse[], context: RuleContext): string[] {
  const covers = coverageOf([key], context);
  if (!covers || key.formula.hash?.excludes || foreignKeys.some(({ formula }) => formula.hash?.excludes)) return [];
  // In a link of two hubs, an unhashed column may be an attribute. With only one hub, it must be the link's other side.
  const isEnd = (column: Column) =>
    column.role === "foreign-key" && foreignKeys.length < 2 && column !== foreignKeys[0]?.column;
  const plain = uncovered(link.table.columns.filter(isEnd), key.input, covers, context)
    .filter(({ name }) => !isReportedElsewhere(link, name, context))
    .flatMap((column) => namesInInput(column, key.input));
  return [...new Set([...foreignKeys.flatMap((hash) => partsBeyond(covers, hash, context)), ...plain])];
}

/**
 * Whether the key has a part that no foreign key has, such as the source's id of the relationship. Such a part may
 * identify a row by itself. A record source does not count. Nor does the business key of a further hub beside other
 * parts, which suggests that this is the key of another link.
 */
function mayIdentify(link: Model, key: HashUse, foreignKeys: readonly HashUse[], context: RuleContext): boolean {
  const known = allNamesOf(context.vault, link, key.input, ["record-source", "foreign-key"]);
  const covers = coverageOf(foreignKeys, context, known);
  if (!covers || key.formula.operands.some(({ kind }) => kind === "sql")) return true;
  const own = partsBeyond(covers, key, context);
  const hasOthers = key.formula.operands.some(({ kind, text }) => kind === "column" && !own.includes(text));
  return own.some((part) => !hasOthers || !isKeyOfHub(key.model, part, context));
}

function isKeyOfHub(stage: Model, part: string, { vault }: RuleContext): boolean {
  return stage.table.formulas.some(
    ({ name, hash, operands }) =>
      hash && operands.some(({ text }) => isSameColumn(text, part)) && tablesKeyedBy(vault, "hub", [name]).length > 0,
  );
}

function partsBeyond(covers: Coverage, hash: Computed, { vault }: RuleContext): string[] {
  return hash.formula.operands
    .filter(({ kind, text }) => kind === "column" && !covers(text, originWithin(vault, hash, text)))
    .map(({ text }) => text);
}
