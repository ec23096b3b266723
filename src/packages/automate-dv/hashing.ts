import { isMapping, type Mapping, mappingAt } from "../../base/value.ts";
import type { Computed } from "../../vault/lineage/walk.ts";
import type { Hashing } from "../rehashing.ts";
import { ghostSourceOf } from "./vars.ts";

/** For the package under either of its names, and for plain_sql. */
export function hashingOf(name: string): Hashing {
  const systemName = ghostSourceOf(name).usual;
  return {
    scheme: "AutomateDV",
    macros: { template: "migration/automate-dv", view: { name, systemName, isPlainSql: name === "plain_sql" } },
    hashVars: ["hash", "concat_string", "null_placeholder_string", "hash_content_casing", "enable_native_hashes"],
    ghostVars: ["system_record_value"],
    hashOptions,
    mayHoldGhosts: ({ ghosts }) => ghosts !== undefined,
  };
}

/** One value and a list of one differ in what a null gives. */
function hashOptions({ model, formula }: Computed): Mapping {
  const given = mappingAt(model.arguments.hashed_columns)[formula.name];
  const columns = isMapping(given) ? given.columns : given;
  return {
    isHashdiff: formula.hash?.purpose === "hashdiff",
    isOneValue: typeof columns === "string" && !formula.hash?.excludes,
  };
}
