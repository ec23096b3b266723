import { columnId } from "../../../syntax/sql/names.ts";
import { columnsIn, formulasFor } from "../../../vault/lineage/walk.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { Formula, Operand, Table } from "../../../vault/table.ts";

const HANDLES_NULLS = /\b(coalesce|ifnull|nvl2?|isnull|is\s+(not\s+)?null)\b/i;

export const nullsReplacedTooLate: Rule = {
  code: "nulls-replaced-too-late",
  kinds: ["stage"],
  *checkModel(model) {
    const { table } = model;
    if (!table.formulas.some(({ method }) => method === "null-replaced")) return;
    const keyParts = new Set(
      table.formulas
        .filter(({ hash }) => hash?.purpose === "key")
        .flatMap(({ operands }) => operands.flatMap(columnsIn).map(columnId)),
    );
    for (const formula of table.formulas) {
      if (!keyParts.has(columnId(formula.name))) continue;
      for (const { name, operand } of nullsReadTooEarly(table, formula)) {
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

/** The columns that a derived column reads while they still have their nulls. */
export function nullsReadTooEarly(table: Table, formula: Formula): { name: string; operand: Operand }[] {
  if (formula.method !== "derived" || isReplacedLater(table, formula, formula.name)) return [];
  return formula.operands.flatMap((operand) => {
    const name = columnsIn(operand).find((used) => isReplacedLater(table, formula, used));
    return name === undefined || HANDLES_NULLS.test(operand.text) ? [] : { name, operand };
  });
}

function isReplacedLater(table: Table, { step }: Formula, column: string): boolean {
  return formulasFor(table, column).some((other) => other.method === "null-replaced" && other.step > step);
}
