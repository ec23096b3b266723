import { beforeAll, describe, expect, test } from "vitest";
import { git } from "../commands/diff/support.ts";
import { addDefault, EXAMPLE, expectedRows, Project } from "./support/index.ts";

const STAGES = "models/stage/dbtvault.yml";
const CRM = "models/stage/crm_customers.dbtvault.yml";
const CUSTOMER = "models/vault/customer/dbtvault.yml";
const SALES = "models/vault/sales/dbtvault.yml";
const TABLES = Object.keys(expectedRows(1)).filter((name) => !name.startsWith("stg_"));

// Each test builds on the database and the commit that the one before it left.
describe("diff's verdicts on DuckDB with plain_sql", () => {
  let shop: Project;

  function commit() {
    git(shop.root, "add", "models", "dbt_project.yml", "dbtvault.yml");
    git(shop.root, "commit", "--quiet", "--allow-empty", "--message", "Loaded");
  }

  beforeAll(async () => {
    shop = await Project.create({ from: EXAMPLE });
    addDefault(shop, "package: plain_sql");
    await shop.gen("sql");
    await shop.dbt("seed");
    await shop.dbt("run");
    shop.edit("dbt_project.yml", "load: 1", "load: 2");
    await shop.dbt("run");
    git(shop.root, "init", "--quiet");
    commit();
  });

  /** Makes the edits, asks diff, and repeats the last load. */
  async function repeatLoadAfter(...edits) {
    const before = await shop.database.tables(TABLES);
    for (const edit of edits) shop.edit(...edit);
    const { changes } = JSON.parse((await shop.gen("diff", "--json")).stdout);
    await shop.gen("sql");
    await shop.dbt("run");
    commit();
    const after = await shop.database.tables(TABLES);
    const named = (wanted) => [...new Set(changes.filter(({ impact }) => impact === wanted).map(({ model }) => model))];
    const altered = TABLES.filter((name) => JSON.stringify(before[name]) !== JSON.stringify(after[name])).sort();
    return { before, after, altered, breaking: named("breaking"), migration: named("migration"), safe: named("safe") };
  }

  const valuesOf = ({ columns, rows }, column) => rows.map((row) => row[columns.indexOf(column)]);

  test("after safe edits no row changes and none is added", async () => {
    const result = await repeatLoadAfter(
      [STAGES, "UPPER(TRIM(ACCOUNT_REF))", "upper( trim(account_ref) )"],
      [STAGES, "ORDER_HK: ORDER_ID", "ORDER_HK: [ORDER_ID]"],
      [CRM, "FULL_NAME, CITY", "CITY_NAME, FULL_NAME"],
      [CRM, '"!CRM"', '"!SALES"\n    CITY_NAME: CITY'],
      [STAGES, "source_model: raw_phones", "source_model: stg_calls"],
      [STAGES, "CUSTOMER_HK: CUSTOMER_ID\n          PHONE_HASHDIFF", "PHONE_HASHDIFF"],
      [
        STAGES,
        "    - name: phones",
        "    - {name: calls, model_type: stage, dbtvault_arguments: {source_model: raw_phones, hashed_columns: {CUSTOMER_HK: CUSTOMER_ID}}}\n    - name: phones",
      ],
      [CUSTOMER, "stg_web_accounts]", "stg_web_accounts, stg_phones]"],
      [SALES, "name: store", "name: shop\n      config: {alias: hub_store}"],
      ["dbt_project.yml", "load: 2", "load: 2\n  hash: MD5"],
    );
    expect(result).toMatchObject({ breaking: [], migration: [], altered: [] });
    expect(result.safe).toEqual(expect.arrayContaining(["hub_customer", "hub_store", "stg_phones"]));
  });

  test.each([
    ["the order of a key's parts", [STAGES, "[ORDER_ID, SKU]", "[SKU, ORDER_ID]"], "link_order_product", "product_hk"],
    ["a hash var", ["dbt_project.yml", "hash: MD5", "hash: sha"], "hub_customer", "customer_id"],
  ])("after a change to %s, loaded keys come in again, in the tables named alone", async (_, edit, table, key) => {
    const { before, after, altered, breaking } = await repeatLoadAfter(edit);
    expect(breaking).toContain(table);
    expect(breaking.map((name) => name.replace("hub_shop", "hub_store"))).toEqual(expect.arrayContaining(altered));
    expect(after[table].rows.length).toBeGreaterThan(before[table].rows.length);
    expect(new Set(valuesOf(after[table], key))).toEqual(new Set(valuesOf(before[table], key)));
  });

  // This comes last: the repeated load leaves two rows with one load date, of which either may count as the latest.
  test("after a rename that re-sorts a hashdiff, each key that arrives again gets one more row", async () => {
    const result = await repeatLoadAfter(
      [STAGES, "[STATUS, TOTAL, ORDERED_ON]", "[A_STATUS, TOTAL, ORDERED_ON]"],
      [STAGES, "EFFECTIVE_FROM: LOADED_AT", "EFFECTIVE_FROM: LOADED_AT\n          A_STATUS: STATUS"],
      [STAGES, "<<: *erp", "<<: *erp\n          A_STATUS: SKU"],
    );
    expect(result).toMatchObject({ breaking: [], migration: ["sat_order"], altered: ["sat_order"] });
    const [[arrived]] = await shop.database.query("select count(distinct order_hk) from stg_orders");
    expect(result.after.sat_order.rows.length).toBe(result.before.sat_order.rows.length + Number(arrived));
  });
});
