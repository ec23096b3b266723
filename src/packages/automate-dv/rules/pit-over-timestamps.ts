import { adaptersOf } from "../../../dbt/adapters.ts";
import { catalogType } from "../../../dbt/catalog.ts";
import { columnsInRole, DEEPEST } from "../../../vault/columns.ts";
import { copiedFrom, formulaFor } from "../../../vault/lineage/walk.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import type { Relation } from "../../../vault/table.ts";
import { modelOf } from "../../../vault/vault.ts";

const TIMESTAMP_SQL =
  /^\s*(current_timestamp\b|(parse_)?timestamp\w*\s*[('"]|(safe_)?cast\s*\(.*\bas\s+timestamp\s*\)\s*$)/is;

/** The macro joins each load date with a ghost date of type DATETIME in one `coalesce`, which BigQuery refuses. */
export const pitOverTimestamps: Rule = {
  code: "unsupported-by-adapter",
  kinds: ["pit"],
  *checkModel(model, context) {
    if (model.customMacro || !adaptersOf(context.project).includes("bigquery")) return;
    for (const column of columnsInRole(model.table, "load-date")) {
      const found = copiedFrom(model.table, column.name).find(({ input, name }) => isTimestamp(input, name, context));
      if (!found) continue;
      yield {
        message: `The load date ${found.name} of ${found.input.name} is a TIMESTAMP, and on BigQuery the pit macro takes only DATETIME, so ${model.name} will fail.`,
        hint: "Derive the load date as DATETIME(...) in the stage. For a loaded satellite, let the PIT read a view that casts it.",
        location: model.argument(column.path).locate(),
        cause: model.name,
      };
    }
  },
};

/** By the catalog, or else by what fills the column. */
function isTimestamp(relation: Relation, column: string, context: RuleContext, depth = 0): boolean {
  const type = catalogType(context.project, relation, column);
  if (type !== undefined) return type.toUpperCase() === "TIMESTAMP";
  const table = modelOf(context.vault, relation)?.table;
  if (!table || depth > DEEPEST) return false;
  const [operand] = formulaFor(table, column)?.operands ?? [];
  if (operand && operand.kind !== "column") return TIMESTAMP_SQL.test(operand.text);
  const [source] = operand ? table.inputs.map((input) => ({ input, name: operand.text })) : copiedFrom(table, column);
  return source !== undefined && isTimestamp(source.input, source.name, context, depth + 1);
}
