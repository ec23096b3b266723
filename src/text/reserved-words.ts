const words = (text: string) => new Set(text.split(/\s+/));

/** No warehouse takes these as a column's name without quotes. */
const EVERYWHERE =
  words(`all and any as between case cast check column create cross distinct else for from full group having in
  inner intersect into is join left like natural not on or order right select some table then to union unique using when where with`);

/** Snowflake and Databricks take these; Postgres and others do not, or read them as a function. */
const MOSTLY =
  words(`array asc both collate constraint default desc do end except fetch foreign grant leading limit offset only
  primary references returning trailing user window`);

const LENIENT = words("snowflake databricks");

/** Whether a name needs quotes on these warehouses; on any likely one, if none is given. */
export function isReserved(name: string, adapters: readonly string[] = []): boolean {
  if (name.length > 10) return false;
  const word = name.toLowerCase();
  return (
    EVERYWHERE.has(word) ||
    (MOSTLY.has(word) && (adapters.length === 0 || adapters.some((adapter) => !LENIENT.has(adapter))))
  );
}
