import { endsInComment } from "../../../syntax/sql/tokens.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { Operand } from "../../../vault/table.ts";

/** The stage macro pastes a value into its SQL as it is. */
export const brokenExpression: Rule = {
  code: "broken-expression",
  kinds: ["stage"],
  *checkModel(model) {
    for (const { name, operands, path } of model.table.formulas) {
      for (const operand of operands) {
        const [problem, hint] = problemOf(operand);
        if (!problem) continue;
        const typed = operand.kind === "constant" ? `!${operand.text}` : operand.text;
        yield {
          message: `${name} of ${model.name} ${problem}.`,
          hint,
          location: model.argument(path).find(typed).locate(),
        };
      }
    }
  },
};

function problemOf({ kind, text }: Operand): [problem?: string, hint?: string] {
  if (kind === "constant" && text.replaceAll("''", "").includes("'")) {
    return [
      "has a constant with an apostrophe, which the macro does not escape, so the stage will fail",
      `Double it: "!${text.replace(/''?/g, "''")}".`,
    ];
  }
  if (kind === "sql" && endsInComment(text)) {
    return [
      "ends in an SQL comment, which comments out the alias that the macro adds after it",
      "Make it a YAML comment, with #.",
    ];
  }
  return kind === "sql" && /^[“”„‘’]/.test(text)
    ? ["starts with a curly quote, which is not a quote character in YAML or SQL", 'Type straight quotes: ".']
    : [];
}
