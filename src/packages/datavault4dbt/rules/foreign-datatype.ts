import type { Path } from "../../../base/diagnostics/place.ts";
import { own } from "../../../base/value.ts";
import { adaptersOf } from "../../../dbt/adapters.ts";
import { warehouse } from "../../../dbt/warehouses/warehouse.ts";
import type { Datavault4DbtStage } from "../../../generated/types.js";
import type { Rule } from "../../../vault/rule.ts";
import { derivedColumn, entriesOf } from "../values.ts";

const ON_T_SQL = /CHAR|INT|BINARY/;

/** The types of a derived column for which the ghost records have a value of their own, and cast nothing. */
const NEVER_CAST: Record<string, RegExp> = {
  postgres: /TIMESTAMP|CHAR/,
  redshift: /TIMESTAMP|CHAR/,
  snowflake: /./,
  sqlserver: ON_T_SQL,
  synapse: ON_T_SQL,
  fabric: ON_T_SQL,
};

export const foreignDatatype: Rule = {
  code: "unsupported-by-adapter",
  kinds: ["stage"],
  *checkModel(model, { project }) {
    if (model.customMacro) return;
    for (const adapter of adaptersOf(project)) {
      const { foreignTypes, title } = warehouse(adapter);
      for (const [type, path] of typesCastIn(model.arguments, adapter)) {
        const ownType = own(foreignTypes, type.replace(/\(.*/s, "").trim().toUpperCase());
        if (ownType === undefined) continue;
        yield {
          message: `${path[1]} of ${model.name} has the type ${type}, which ${title} cannot use here, so the stage will fail.`,
          hint: `Write ${ownType}.`,
          location: model.argument(path).locate(),
          cause: `${model.name}.${path.join(".")}`,
        };
      }
    }
  },
};

function* typesCastIn(args: Datavault4DbtStage, adapter: string): Iterable<[string, Path]> {
  for (const [name, type] of entriesOf(args.missing_columns)) yield [type, ["missing_columns", name]];
  if (args.enable_ghost_records === false) return;
  for (const [name, value] of entriesOf(args.derived_columns)) {
    const { datatype } = derivedColumn(value);
    if (datatype !== undefined && !own(NEVER_CAST, adapter)?.test(datatype.toUpperCase()))
      yield [datatype, ["derived_columns", name, "datatype"]];
  }
}
