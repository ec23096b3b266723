import { wordSet } from "../../base/words.ts";

const POSTGRES = `analyse analyze authorization binary deferrable freeze ilike initially isnull notnull outer overlaps placing
  similar verbose`;

/** The words that a warehouse reserves beside those that most do. None of them can name a column without quotes. */
export const OWN_WORDS = {
  bigquery:
    wordSet(`at by contains cube current define enum escape exclude exists extract following grouping groups hash if
    ignore interval lateral lookup merge new no nulls of outer over partition preceding proto qualify range recursive respect
    rollup rows set struct tablesample treat unbounded unnest within`),
  duckdb: wordSet(`analyse analyze asymmetric deferrable describe initially lateral pivot placing qualify show summarize
    symmetric unpivot variadic`),
  postgres: wordSet(`${POSTGRES} asymmetric collation concurrently lateral symmetric tablesample variadic`),
  redshift:
    wordSet(`${POSTGRES} backup credentials delta disable enable encode encrypt encryption explicit identity ignore
    language minus new off offline old open parallel partition percent permissions raw recover respect restore snapshot system
    tag timestamp top wallet without`),
  snowflake:
    wordSet(`alter by connect constraint current delete drop exists following grant ilike increment insert minus of
    qualify regexp revoke rlike row rows sample set start tablesample trigger update values whenever`),
  tSql: wordSet(`add alter authorization backup begin break browse bulk by cascade checkpoint close clustered commit compute
    contains continue convert current cursor database deallocate declare delete deny distributed double drop escape exec execute
    exists exit external file function goto identity if index insert key kill lineno merge national of off open option outer
    over percent pivot plan print proc procedure public read replication restore restrict return revert revoke rollback rowcount
    rule save schema set shutdown statistics top tran transaction trigger truncate unpivot update use values varying view while`),
};
