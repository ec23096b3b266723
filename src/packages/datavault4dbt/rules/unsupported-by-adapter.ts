import { listed } from "../../../base/words.ts";
import { adaptersOf, runsOnlyOn } from "../../../dbt/adapters.ts";
import type { Rule } from "../../../vault/rule.ts";
import { hasOwnPort, isUnpinned } from "../../ported.ts";
import { MODEL_TYPES } from "../model-types.ts";
import { MOST_HASHED_ON_POSTGRES } from "../values.ts";
import { NAME } from "../versions.ts";

/** AlloyDB's adapter takes the macros of Postgres. */
const ADAPTERS =
  "alloydb bigquery databricks exasol fabric oracle postgres redshift snowflake sqlserver synapse trino".split(" ");

export const unsupportedByAdapter: Rule = {
  code: "unsupported-by-adapter",
  *checkModel(model, { project, inventory }) {
    if (model.customMacro) return;
    const isPorted = () => isUnpinned(project, NAME) || hasOwnPort(project, inventory, Object.keys(MODEL_TYPES));
    if (runsOnlyOn(project, (adapter) => !ADAPTERS.includes(adapter)) && !isPorted()) {
      const where = listed(adaptersOf(project), "or");
      yield {
        message: `${NAME} cannot build ${model.name} on ${where}.`,
        hint: "Use a warehouse that it runs on, or package: plain_sql, which takes AutomateDV's model types and arguments.",
        location: model.place.at("model_type").locate(),
        cause: where,
      };
    }
    for (const { name, hash, operands, path } of model.table.formulas) {
      if (!hash || operands.length <= MOST_HASHED_ON_POSTGRES || !adaptersOf(project).includes("postgres")) continue;
      yield {
        message: `${model.name} hashes ${name} from ${operands.length} columns, and on postgres ${NAME} takes ${MOST_HASHED_ON_POSTGRES} at most, so the stage will fail.`,
        hint: "Split the satellite in two, each with a hashdiff of its own.",
        location: model.argument(path).locateKey(),
      };
    }
  },
};
