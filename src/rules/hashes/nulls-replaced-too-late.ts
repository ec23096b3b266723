import { columnId } from "../../syntax/sql/names.ts";
import { columnsIn, formulasFor } from "../../vault/lineage/walk.ts";
import type { Rule } from "../../vault/rule.ts";
import type { Formula, Table } from "../../vault/table.ts";

const HANDLES_NULLS = /\b(coalesce|ifnull|nvl2?|isnull|is\s+(not\s+)?null)\b/i;

export const nullsReplacedTooLate: Rule = {
  code: "nulls-replaced-too-late",
  *checkModel(model) {
    const { table } = model;
    if (!table.formulas.some(({ method }) => method === "null-replaced")) return;
    const keyParts = new Set(
      table.formulas
        .filter(({ hash }) => hash?.purpose === "key")
        .flatMap(({ operands }) => operands.flatMap(columnsIn).map(columnId)),
    );
    for (const formula of table.formulas) {
      if (
        formula.method !== "derived" ||
        !keyParts.has(columnId(formula.name)) ||
        isReplacedLater(table, formula, formula.name)
      )
        continue;
      for (const operand of formula.operands.filter(({ text }) => !HANDLES_NULLS.test(text))) {
        const name = columnsIn(operand).find((used) => isReplacedLater(table, formula, used));
        if (!name) continue;
        yield {
          message: `The key part ${formula.name} of ${model.name} is derived from ${name} before the nulls in ${name} are replaced. Those rows keep their null, and get a null key or a different key than in other stages.`,
          hint: `Hash ${name} itself, or replace the nulls of ${formula.name} too.`,
          location: model.argument(formula.path).find(operand.text).locate(),
          cause: `${model.name}.${formula.name}`,
        };
      }
    }
  },
};

function isReplacedLater(table: Table, { step }: Formula, column: string): boolean {
  return formulasFor(table, column).some((other) => other.method === "null-replaced" && other.step > step);
}
