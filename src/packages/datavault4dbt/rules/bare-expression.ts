import { runsOnlyOn } from "../../../dbt/adapters.ts";
import { lexSql } from "../../../syntax/sql/lexer.ts";
import type { Rule } from "../../../vault/rule.ts";
import { STEPS } from "../describe/stage.ts";
import { isExpression } from "../values.ts";

/** Signs that a text is SQL, and not a column's name with a space in it. */
const LOOKS_LIKE_SQL = /['+*/=<>]|^(current_\w+|null|true|false|sysdate)$/i;

export const bareExpression: Rule = {
  code: "bare-expression",
  kinds: ["stage"],
  *checkModel(model, { project }) {
    const quotes = runsOnlyOn(project, (adapter) => adapter !== "postgres" && adapter !== "trino");
    for (const { name, operands, path, step } of model.table.formulas) {
      if (step === STEPS.missing || step === STEPS.joined) continue;
      for (const { kind, text } of operands) {
        if (kind !== "sql" || isExpression(text) || !LOOKS_LIKE_SQL.test(text)) continue;
        const losesCase = lexSql(text).some(
          (token) => token.kind === "string" && token.text !== token.text.toLowerCase(),
        );
        if (!quotes && !losesCase) continue;
        const effect = quotes
          ? "puts it in quotes, so the stage will fail"
          : "changes the letter case of the texts in it";
        yield {
          message: `${name} of ${model.name} is SQL without parentheses. datavault4dbt treats that as a column name, and ${effect}.`,
          hint: `Write it in parentheses: (${text.trim()})`,
          location: model.argument(path).find(text).locate(),
        };
      }
    }
  },
};
