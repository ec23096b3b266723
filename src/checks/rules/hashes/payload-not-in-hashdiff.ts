import { nearMiss } from "../../../base/diagnostics/suggest.ts";
import { listed } from "../../../base/words.ts";
import { ingredientsOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import type { Column, Input } from "../../../vault/table.ts";
import { allNamesOf } from "../columns/by-role.ts";
import { coverageOf, type HashUse, hasDoubtfulLoadDate, hashesBehind, uncovered } from "./hashes.ts";
import { partlyHashed } from "./partly-hashed.ts";

export const payloadNotInHashdiff: Rule = {
  code: "payload-not-in-hashdiff",
  kinds: ["satellite"],
  *checkModel(model, context) {
    const [hashdiff] = hashesBehind(context.vault, model, "hashdiff");
    if (!hashdiff || listsPayload(hashdiff)) return;
    yield* partlyHashed(hashdiff, context);
    const covers = coverageOf([hashdiff], context);
    if (!covers) return;
    const { input, formula } = hashdiff;
    const { passThrough } = model.table;
    const { columns } = passThrough ? context.columns.columnsOf(model) : model.table;
    const payload = columns.filter(({ role }) => role === "payload");
    const suspects = uncovered(payload, input, covers, context);
    const hasOtherMessage = passThrough?.except.some((name) => context.columns.lacks(input, name));
    const left = suspects.length > 0 && !hasOtherMessage ? withoutKeysAndDates(suspects, model, input, context) : [];
    const [first] = left;
    if (!first || (passThrough && hasDoubtfulLoadDate(model, input, context))) return;
    const names = listed(left.map(({ name }) => name));
    yield {
      message: `The payload of ${model.name} has ${names}, but its hashdiff ${formula.name} does not. A change in only those columns is never loaded, and that history is lost.`,
      hint: hintFor(left, hashdiff, columns),
      location: model.argument(first.path).find(first.name).locate(),
    };
  },
};

function hintFor(left: readonly Column[], { model: stage, formula }: HashUse, columns: readonly Column[]): string {
  const names = listed(left.map(({ name }) => name));
  const rest = `${formula.name} in ${stage.name}. If such a change should not add a row, make it an extra column.`;
  if (formula.hash?.excludes) return `Stop excluding ${names} from ${rest}`;
  const hashed = formula.operands.map(({ text }) => text);
  const guess = nearMiss(left[0]?.name ?? "", hashed);
  const isMisspelt = guess && !columns.some(({ name }) => name === guess);
  return `${isMisspelt ? `The hashdiff has ${guess}: is one of the two misspelt? ` : ""}Add ${names} to ${rest}`;
}

/** The usual case, which needs no lineage: the hashdiff names every payload column. */
function listsPayload({ user: { table }, formula }: HashUse): boolean {
  if (table.passThrough || formula.hash?.excludes) return false;
  const hashed = new Set(formula.operands.map(({ kind, text }) => kind === "column" && text));
  return table.columns.every(({ name, role }) => role !== "payload" || hashed.has(name));
}

/** The business key never changes for one hash key, and the dates and the record source are not meant to count. */
function withoutKeysAndDates(suspects: readonly Column[], model: Model, input: Input, context: RuleContext): Column[] {
  const { vault } = context;
  const keys = hashesBehind(vault, model, "key");
  if (keys.some((key) => !ingredientsOf(vault, key))) return [];
  const technical = allNamesOf(vault, model, input, [
    "key",
    "dependent-key",
    "load-date",
    "effective-date",
    "record-source",
  ]);
  const covers = coverageOf([...keys, ...hashesBehind(vault, model, "hashdiff")], context, technical);
  return covers ? uncovered(suspects, input, covers, context) : [];
}
