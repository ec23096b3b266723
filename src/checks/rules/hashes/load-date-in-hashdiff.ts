import { isSameColumn } from "../../../syntax/sql/names.ts";
import { originOf } from "../../../vault/lineage/walk.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import type { Column } from "../../../vault/table.ts";
import { type LoadDate, loadDateOf } from "../loading/load-date.ts";
import { type ChangingPart, changingParts } from "./changing-parts.ts";
import { type HashUse, hasDoubtfulLoadDate, hashesBehind } from "./hashes.ts";

const BUSINESS_EVENT = /creat|modif|updat|chang|valid|effective/i;

export const loadDateInHashdiff: Rule = {
  code: "load-date-in-hashdiff",
  kinds: ["satellite"],
  *checkModel(model, context) {
    for (const hashdiff of hashesBehind(context.vault, model, "hashdiff")) {
      const { input, formula, model: stage } = hashdiff;
      const loadDate = loadDateOf(context.vault, model, input);
      if (!loadDate) continue;
      const parts = [...notExcluded(hashdiff, loadDate, context), ...changingParts(hashdiff, loadDate, context)];
      const found = parts.find(
        ({ text, isCertain }) => isCertain || !isBusinessDate(text, loadDate, model.table.columns),
      );
      if (!found || hasDoubtfulLoadDate(model, input, context)) continue;
      const { text, reason } = found;
      yield {
        model: stage,
        message: `The hashdiff ${formula.name} of ${stage.name} covers ${text}, which ${reason}. Loads will add rows for keys that have not changed.`,
        hint: formula.hash?.excludes ? `Add ${text} to the columns that it excludes.` : `Remove ${text} from it.`,
        location: stage.argument(formula.path).find(text).locate(),
        cause: `${stage.name}.${formula.name}`,
      };
    }
  },
};

/**
 * A business date that also serves as the load date changes only with the row. A column counts as one if it is payload,
 * or if it is the effective date and comes from a column such as CREATED_AT.
 */
function isBusinessDate(hashed: string, { names }: LoadDate, columns: readonly Column[]): boolean {
  const roles = columns.filter(({ name }) => isSameColumn(name, hashed)).map(({ role }) => role);
  return roles.includes("payload") || (roles.includes("effective-date") && BUSINESS_EVENT.test(names.at(-1) ?? ""));
}

/**
 * For a hashdiff of all columns except some: the raw column of the load date, if it is not excluded. That column is
 * known to exist even without a catalog.
 */
function notExcluded(
  { model: stage, formula, user }: HashUse,
  loadDate: LoadDate,
  context: RuleContext,
): ChangingPart[] {
  const [input] = stage.table.inputs;
  const text = loadDate.names.at(-1) ?? "";
  if (!formula.hash?.excludes || !input || context.columns.lacks(input, text)) return [];
  const mayExclude = formula.operands.some(
    (operand) =>
      operand.kind === "jinja" || context.columns.lacks(input, operand.text) || isSameColumn(operand.text, text),
  );
  if (mayExclude || originOf(context.vault, stage, text) !== "raw") return [];
  return [{ text, reason: `gives the load date of ${user.name}`, isCertain: loadDate.isTechnical }];
}
