import { listed } from "../../../base/words.ts";
import { adaptersOf } from "../../../dbt/adapters.ts";
import { isReserved } from "../../../dbt/warehouses/reserved-words.ts";
import { columnId, isPlainName } from "../../../syntax/sql/names.ts";
import type { Rule } from "../../../vault/rule.ts";
import { modelOf, relationName } from "../../../vault/vault.ts";
import { escapedColumns } from "../values.ts";

/** The stage macro lists every column of its source by name, whether or not it keeps them. */
export const unescapedSourceColumn: Rule = {
  code: "unescaped-name",
  kinds: ["stage"],
  *checkModel(model, { columns, project, vault }) {
    const { inputs, formulas, isOpaque } = model.table;
    const [input] = inputs;
    if (!input || isOpaque || model.customMacro || modelOf(vault, input)) return;
    const adapters = adaptersOf(project);
    // BigQuery's catalog also lists the fields of a struct, with a dot.
    const awkward = columns
      .columnsOf(input)
      .columns.filter(({ name }) => (!isPlainName(name) && !name.includes(".")) || isReserved(name, adapters));
    if (awkward.length === 0) return;
    const named = formulas.flatMap(({ operands }) => operands.map(({ text }) => text));
    const known = new Set([...escapedColumns(model.arguments), ...named].map(columnId));
    const names = awkward.map(({ name }) => name).filter((name) => !known.has(columnId(name)));
    if (names.length === 0) return;
    yield {
      message: `${model.name} selects ${listed(names)} from ${relationName(input)} without quotes, so the SQL will be wrong.`,
      hint: `Escape each one in derived_columns: NEW_NAME: { source_column: "${names[0]}", escape: true }.`,
      location: model.argument(input.path).locate(),
    };
  },
};
