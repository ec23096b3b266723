import { cached } from "../../base/collections.ts";

type Meaning = "database" | "schema";

/** The names that an adapter's credentials give `database` and `schema`. dbt takes them in a model's config too. */
const ALIASES: Record<string, Record<string, Meaning>> = {
  athena: { catalog: "database" },
  bigquery: { project: "database", dataset: "schema" },
  databricks: { catalog: "database" },
  postgres: { dbname: "database" },
  redshift: { dbname: "database" },
  trino: { catalog: "database" },
};

/** Those of these adapters; of all, where the project's are not known. */
export const adapterConfigAliases = cached((adapters: readonly string[]): ReadonlyMap<string, Meaning> => {
  const used = Object.entries(ALIASES).filter(([adapter]) => adapters.length === 0 || adapters.includes(adapter));
  return new Map(used.flatMap(([, aliases]) => Object.entries(aliases)));
});
