import { load } from "js-yaml";
import { project } from "../../support/cli.ts";

export const CONFIG = "models/dbtvault.yml";
export const SCHEMA = "models/schema.yml";
export const CATALOG = "target/catalog.json";
export const MACRO = "macros/dbtv_gen_unique_combination.sql";

const HUB_AND_SATELLITE = `dbtvault:
  defaults:
    arguments: { src_ldts: LDTS, src_source: SOURCE, source_model: stg_customer }
  models:
    - name: hub_customer
      model_type: hub
      description: A customer.
      dbtvault_arguments: { src_pk: CUSTOMER_HK, src_nk: CUSTOMER_ID }
    - name: sat_customer
      model_type: sat
      dbtvault_arguments: { src_pk: CUSTOMER_HK, src_hashdiff: HASHDIFF, src_payload: [CITY, EMAIL] }
`;

function catalogNode(names: string[]) {
  const columns = names.map((name, index) => [name, { name, index, type: name.endsWith("_hk") ? "bytea" : "text" }]);
  return { columns: Object.fromEntries(columns) };
}

/** A hub and its satellite, with a catalog as Postgres gives it. */
export function smallVault(files = {}) {
  const nodes = {
    "model.demo.hub_customer": catalogNode(["customer_hk", "customer_id", "ldts", "source"]),
    "model.demo.sat_customer": catalogNode(["customer_hk", "hashdiff", "city", "email", "ldts", "source"]),
  };
  return project({ [CONFIG]: HUB_AND_SATELLITE, [CATALOG]: JSON.stringify({ metadata: {}, nodes }), ...files });
}

export async function docs(folder, ...flags: string[]) {
  const result = await folder.json("docs", ...flags);
  const warnings = result.diagnostics.filter(({ severity }) => severity !== "note").map(({ code }) => code);
  return { ...result, warnings };
}

/** A model's tests as sorted lines: the column, the test, and for a relationship its parent. */
export function testsIn(yaml: string, name: string): string[] {
  // js-yaml wants deeper indentation than dbt does for a closing bracket and for the rest of a quoted text.
  const model = load(yaml.replace(/^(?= *\]|two")/gm, " ".repeat(20))).models.find((entry) => entry.name === name);
  const lines = [model, ...(model.columns ?? [])].flatMap((entry) => {
    if (entry.tests && entry.data_tests) throw new Error(`${entry.name} has both tests and data_tests`);
    return (entry.tests ?? entry.data_tests ?? []).map((test) => `${entry.name.toLowerCase()} ${summary(test)}`);
  });
  return lines.sort();
}

function summary(test): string {
  if (!test.relationships) return typeof test === "string" ? test : Object.keys(test)[0];
  const { to, field } = test.relationships.arguments ?? test.relationships;
  return `relationships ${to.slice("ref('".length, -"')".length)}.${field.toLowerCase()}`;
}

/** Whether `after` can be made from `before` by inserting only. */
export function isSubsequence(before: string, after: string): boolean {
  let matched = 0;
  for (const character of after) if (character === before[matched]) matched++;
  return matched === before.length;
}
