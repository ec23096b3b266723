import { columnId } from "../../syntax/sql/names.ts";
import { formerNames, namesInInput, originOf, originWithin } from "../../vault/lineage/walk.ts";
import type { Rule, RuleContext } from "../../vault/rule.ts";
import type { Column } from "../../vault/table.ts";
import { type HashUse, hasDoubtfulLoadDate, hashesBehind } from "./hashes.ts";

const CLOCK = /^(current_timestamp|localtimestamp|sysdate|now|getdate)(\(\d*\))?$/i;
const BUSINESS_EVENT = /creat|modif|updat|chang|valid|effective/i;

export const loadDateInHashdiff: Rule = {
  code: "load-date-in-hashdiff",
  *checkModel(model, context) {
    const { columns } = model.table;
    const loadDate = columns.find(({ role }) => role === "load-date");
    if (!loadDate) return;
    for (const hashdiff of hashesBehind(context.vault, model, "hashdiff")) {
      const { input, formula, model: stage } = hashdiff;
      const [read = loadDate.name] = namesInInput(loadDate, input);
      const names = formerNames(context.vault, originOf(context.vault, input, read), read);
      const found = formula.hash?.excludes ? notExcluded(hashdiff, names, context) : listedIn(hashdiff, names, context);
      if (!found || isBusinessDate(found, names, columns) || hasDoubtfulLoadDate(model, input, context)) continue;
      const alias = columnId(found) === columnId(loadDate.name) ? "" : `${loadDate.name}, `;
      yield {
        model: stage,
        message: `The hashdiff ${formula.name} of ${stage.name} covers ${found}, which is ${alias}the load date of ${model.name}. Every load will add a row for every key.`,
        hint: formula.hash?.excludes ? `Add ${found} to the columns that it excludes.` : `Remove ${found} from it.`,
        location: stage.argument(formula.path).find(found).locate(),
        cause: `${stage.name}.${formula.name}`,
      };
    }
  },
};

/**
 * A business date that also serves as the load date changes only with the row. It is known by being payload, or the
 * effective date where it comes from a column such as CREATED_AT. `loadDate` has the load date's names, the oldest last.
 */
function isBusinessDate(hashed: string, loadDate: readonly string[], columns: readonly Column[]): boolean {
  const roles = columns.filter(({ name }) => columnId(name) === columnId(hashed)).map(({ role }) => role);
  return roles.includes("payload") || (roles.includes("effective-date") && BUSINESS_EVENT.test(loadDate.at(-1) ?? ""));
}

function listedIn(hashdiff: HashUse, loadDate: readonly string[], { vault }: RuleContext): string | undefined {
  const ids = loadDate.map(columnId);
  const isLoadDate = (name: string) =>
    formerNames(vault, originWithin(vault, hashdiff, name), name).some((former) => ids.includes(columnId(former)));
  return hashdiff.formula.operands.find(({ kind, text }) =>
    kind === "column" ? isLoadDate(text) : kind === "sql" && CLOCK.test(text),
  )?.text;
}

/** Such a hashdiff covers the columns of the stage's input, under the names that they have there. */
function notExcluded(
  { model: stage, formula }: HashUse,
  loadDate: readonly string[],
  { vault, columns }: RuleContext,
): string | undefined {
  const [input] = stage.table.inputs;
  const excluded = formula.operands.map(({ text }) => columnId(text));
  const isUnclear = formula.operands.some(
    ({ kind, text }) => kind === "jinja" || (input && columns.lacks(input, text)),
  );
  const isInInput = (name: string) =>
    input && (columns.has(input, name) || (name === loadDate.at(-1) && originOf(vault, stage, name) === "raw"));
  return isUnclear ? undefined : loadDate.find((name) => isInInput(name) && !excluded.includes(columnId(name)));
}
