import { runsOnlyOn } from "../../../dbt/adapters.ts";
import { warehouse } from "../../../dbt/warehouses/warehouse.ts";
import { isSameColumn } from "../../../syntax/sql/names.ts";
import { columnsIn, formulasFor, isComputed, originWithin } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import type { Formula } from "../../../vault/table.ts";

export const siblingColumn: Rule = {
  code: "sibling-column",
  *checkModel(model, context) {
    for (const formula of model.table.formulas) {
      if (formula.hash?.excludes) continue;
      for (const operand of formula.operands) {
        for (const name of columnsIn(operand)) {
          const sibling = outOfReach(model, formula, name, context);
          if (!sibling) continue;
          const when = sibling.step === formula.step ? "in the same step" : "only in a later step";
          yield {
            message: `${formula.name} of ${model.name} uses ${name}, which is ${sibling.method} ${when}, so it cannot see it and the stage will fail.`,
            hint: `Repeat the inputs of ${name}, or define ${formula.name} in a second stage that reads this one.`,
            location: model.argument(formula.path).find(operand.text).locate(),
          };
        }
      }
    }
  },
};

/** The formula that computes a column which `formula` uses, if that comes too late for it. */
function outOfReach(
  model: Model,
  formula: Formula,
  name: string,
  { vault, columns, project }: RuleContext,
): Formula | undefined {
  const [first] = formulasFor(model.table, name);
  const [input] = model.table.inputs;
  if (!first || first === formula || first.step < formula.step || !input) return undefined;
  // A formula that uses its own name replaces a column of the source, which is the one that its siblings see.
  const replaces = first.operands.some(
    (operand) => operand.kind === "jinja" || columnsIn(operand).some((used) => isSameColumn(used, name)),
  );
  const origin = originWithin(vault, { model, formula }, name);
  if (replaces || columns.has(input, name) || isComputed(origin) || origin === "unknown") return undefined;
  const { formulas } = model.table;
  const isEarlierSibling = first.step === formula.step && formulas.indexOf(first) < formulas.indexOf(formula);
  const hasLateralAliases = runsOnlyOn(project, (adapter) => warehouse(adapter).hasLateralAliases === true);
  return isEarlierSibling && hasLateralAliases ? undefined : first;
}
