import { wordSet } from "../../base/words.ts";
import { KEYWORDS } from "../../syntax/sql/tokens.ts";
import { warehouse } from "./warehouse.ts";

/** Snowflake and Databricks accept these as names. Postgres and others do not, or read them as a function. */
const RESERVED_BY_MOST =
  wordSet(`array asc both collate constraint default desc do end except fetch foreign grant leading limit offset only
  primary references returning trailing user window`);

/** Whether a name needs quotes on these warehouses; on any likely one, if none is given. */
export function isReserved(name: string, adapters: readonly string[] = []): boolean {
  const word = name.toLowerCase();
  return (
    KEYWORDS.has(word) ||
    adapters.some((adapter) => warehouse(adapter).reservedWords?.has(word)) ||
    (RESERVED_BY_MOST.has(word) &&
      (adapters.length === 0 || adapters.some((adapter) => !warehouse(adapter).reservesFewWords)))
  );
}

/** Reserved by one warehouse or another. A name that dbtv-gen picks stays clear of them on every warehouse. */
const RESERVED_BY_SOME =
  wordSet(`alter analyse analyze anti asof asymmetric at authorization binary by collation concurrently connect contains cube
  current current_catalog current_date current_role current_schema current_time current_timestamp current_user deferrable
  define delete describe drop enum escape exclude exists extract false file following freeze glob grouping groups hash if
  ignore ilike increment index initially insert interval isnull key lambda lateral localtime localtimestamp lookup merge minus
  new no notnull null nulls of outer over overlaps partition percent pivot placing plan positional preceding qualify range
  recursive regexp revoke rlike rollup row rows sample schema semi session_user set show similar start struct summarize
  symmetric system_user tablesample top trigger true unbounded unnest unpivot update values variadic verbose view within`);

export function isReservedAnywhere(name: string): boolean {
  return isReserved(name) || RESERVED_BY_SOME.has(name.toLowerCase());
}
