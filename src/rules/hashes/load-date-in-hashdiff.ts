import { columnId } from "../../text/sql.ts";
import { formerNames, namesInInput, originOf, originWithin } from "../../vault/lineage.ts";
import type { Rule, RuleContext } from "../../vault/rule.ts";
import { type HashUse, hashesBehind } from "./hashes.ts";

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
      // A business date that also serves as the load date is payload like any other.
      if (!found || columns.some(({ name, role }) => role === "payload" && columnId(name) === columnId(found)))
        continue;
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

function listedIn(hashdiff: HashUse, loadDate: readonly string[], { vault }: RuleContext): string | undefined {
  const ids = loadDate.map(columnId);
  const isLoadDate = (name: string) =>
    formerNames(vault, originWithin(vault, hashdiff, name), name).some((former) => ids.includes(columnId(former)));
  return hashdiff.formula.operands.find(({ kind, text }) => kind === "column" && isLoadDate(text))?.text;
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
    ({ kind, text }) => kind === "hidden" || (input && columns.lacks(input, text)),
  );
  const isInInput = (name: string) =>
    input && (columns.has(input, name) || (name === loadDate.at(-1) && originOf(vault, stage, name) === "raw"));
  return isUnclear ? undefined : loadDate.find((name) => isInInput(name) && !excluded.includes(columnId(name)));
}
