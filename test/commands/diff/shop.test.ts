import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { REPOSITORY, shop } from "../../support/cli.ts";
import { all, compare } from "./support.ts";

const STAGES = "models/stage/dbtvault.yml";
const CRM = "models/stage/crm_customers.dbtvault.yml";
const CUSTOMER = "models/vault/customer/dbtvault.yml";
const SALES = "models/vault/sales/dbtvault.yml";
const QUERY = "models/query/dbtvault.yml";

const withVar = (line) => ["dbt_project.yml", "  load: 1\n", `  load: 1\n  ${line}\n`];
const withDefault = (line) => ["dbtvault.yml", "  defaults:\n", `  defaults:\n    ${line}\n`];
const onWeb = (line) => [CUSTOMER, "- name: customer_web\n", `- name: customer_web\n      ${line}\n`];
const inProject = (line) => ["dbt_project.yml", "seeds:", `models: {shop: {vault: {legacy: {${line}}}}}\nseeds:`];

const WEB = all(
  "breaking",
  "hub_customer",
  "link_referral",
  "sat_customer_web",
  "pit_customer",
  "bridge_customer_products",
  "dim_customer",
  "fact_payment",
);
const STORE = all("breaking", "hub_store", "link_order_store");

async function after(...edit) {
  return compare(join(REPOSITORY, "example-dbt-project"), shop().edit(...edit).root);
}

describe("an edit that does harm", () => {
  test.each([
    ["a key's order", [STAGES, "[REGION, STORE_NO]", "[STORE_NO, REGION]"], STORE, /order \[STORE_NO, REGION/],
    ["the SQL behind a part", [STAGES, "UPPER(TRIM(ACCOUNT_REF))", "SUBSTR(ACCOUNT_REF, 2)"], WEB, /becomes SUBSTR/],
    ["a null replacement", [STAGES, "required: REGION", "optional: REGION"], STORE, /-2 for null/],
    ["the var of a null replacement", withVar("null_key_required: none"), STORE, /none for null/],
    ["a hashdiff's inputs", [CRM, "CITY, ", ""], all("migration", "sat_customer_crm", "xts_customer"), /loses CITY/],
    [
      "a payload column",
      [CUSTOMER, "src_payload: EMAIL", "src_payload: [EMAIL, NICK]"],
      { sat_customer_web: "migration" },
      /gains NICK/,
    ],
    ["a dropped payload column", [CUSTOMER, "CITY, ", ""], { sat_customer_crm: "migration" }, /loses CITY/],
    [
      "a stored column's name",
      [CUSTOMER, "alias: HASHDIFF", "alias: HD"],
      { sat_customer_crm: "migration" },
      /HASHDIFF becomes HD.*dbtv-gen migrate/,
    ],
    [
      "a hashdiff's exclusions",
      [STAGES, "[LOAD_ID, LOADED_AT]", "[LOAD_ID]"],
      { sat_product: "migration" },
      /leaves out/,
    ],
    [
      "a payload's exclusions",
      [SALES, "[LOAD_ID, LOADED_AT]", "[LOAD_ID]"],
      { sat_product: "migration" },
      /gains LOADED_AT/,
    ],
    [
      "a stage column that a payload passes on",
      [STAGES, "PRODUCT_HASHDIFF:", "X: SKU\n          PRODUCT_HASHDIFF:"],
      { sat_product: "migration" },
      /gains X/,
    ],
    ["a rank's order", [STAGES, "QUANTITY: DESC", "QUANTITY: ASC"], { sat_order_line: "migration" }, /LINE_RANK/],
    [
      "a grain",
      [CUSTOMER, "src_cdk: PHONE_TYPE", "src_cdk: [PHONE_TYPE, PHONE_NUMBER]"],
      { ma_sat_customer_phone: "breaking" },
      /grain/,
    ],
    [
      "a load date",
      [CRM, "LOADED_AT", "BORN_ON"],
      all("breaking", "sat_customer_crm", "xts_customer"),
      /LOADED_AT becomes BORN_ON/,
    ],
    [
      "a driving key",
      [SALES, "ORDER_HK\n        src_sfk: CUSTOMER_HK", "CUSTOMER_HK\n        src_sfk: ORDER_HK"],
      { eff_sat_customer_order: "breaking" },
      /driving key/,
    ],
    [
      "end dating",
      [SALES, "end_dating: true", "end_dating: false"],
      { eff_sat_customer_order: "migration" },
      /stays open/,
    ],
    [
      "a rename",
      [SALES, "name: store", "name: shop"],
      { hub_store: "breaking" },
      /renamed to hub_shop.*alias: hub_store/,
    ],
    [
      "a source that a link still has",
      [SALES, "[stg_products, stg_order_lines]", "stg_products"],
      { hub_product: "migration" },
      /orphan/,
    ],
    ["a removal", [SALES, /- name: store\n.*\n.*\n {4}/, ""], { hub_store: "breaking" }, /removed/],
    [
      "a prefix",
      ["dbtvault.yml", "link: link_", "link: link_\n        xts: x_"],
      { xts_customer: "breaking" },
      /renamed to x_customer/,
    ],
    ["an alias", onWeb("config: {alias: web}"), { sat_customer_web: "breaking" }, /from sat_customer_web to web/],
    ["a table", onWeb("config: {materialized: table}"), { sat_customer_web: "breaking" }, /drops the table/],
    ["a forced refresh", onWeb("config: {full_refresh: true}"), { sat_customer_web: "breaking" }, /drops the table/],
    [
      "a short unique key",
      onWeb("config: {unique_key: CUSTOMER_HK}"),
      { sat_customer_web: "breaking" },
      /replace loaded/,
    ],
    ["a hook", onWeb("config: {post_hook: 'delete from {{ this }}'}"), { sat_customer_web: "breaking" }, /says delete/],
    ["a folder's schema", inProject("+schema: old"), { t_lnk_payment: "breaking" }, /to old\.t_lnk_payment/],
    ["a folder's materialization", inProject("+materialized: view"), { t_lnk_payment: "breaking" }, /as view/],
    ["a disabled folder", inProject("+enabled: false"), { t_lnk_payment: "breaking" }, /disabled/],
    [
      "an incremental PIT's columns",
      [QUERY, /.*sat_customer_web.*\n/, ""],
      { pit_customer: "migration" },
      /full-refresh/,
    ],
  ])("%s", async (_, edit, expected, message) => {
    const { verdicts, said } = await after(...edit);
    expect(verdicts).toEqual(expected);
    expect(said(Object.keys(expected)[0])).toMatch(message);
  });

  test("a hash var reaches every table but the one without a hash", async () => {
    const { verdicts, changes } = await after(...withVar("hash: sha"));
    expect(Object.values(verdicts)).toEqual(Array(24).fill("breaking"));
    expect(changes.filter(({ message }) => /refresh/.test(message)).map(({ model }) => model)).toEqual([
      "bridge_customer_products",
      "dim_customer",
      "dim_order",
      "fact_payment",
      "pit_customer",
    ]);
    expect(changes.map(({ model }) => model)).not.toContain("ref_country");
  });

  test("the separator reaches only hashes of several values", async () => {
    const { verdicts } = await after(...withVar("concat_string: ';'"));
    expect(verdicts).toMatchObject({ hub_store: "breaking", sat_order: "migration" });
    expect(verdicts).not.toHaveProperty("hub_customer");
    expect(verdicts).not.toHaveProperty("sat_customer_web");
  });
});

describe("a safe edit", () => {
  test.each([
    ["spacing and letter case", [STAGES, "UPPER(TRIM(ACCOUNT_REF))", "upper( trim(account_ref) ) /* tidy */"]],
    ["a list of one", [STAGES, "ORDER_HK: ORDER_ID", "ORDER_HK: [order_id]"]],
    ["a reordered hashdiff", [CRM, "FULL_NAME, CITY", "CITY, FULL_NAME"]],
    ["a description", [CUSTOMER, "Everyone known", "All known"]],
    ["a record source", [CRM, "!CRM", "!SALES"]],
    ["the var of a record source", withVar("web_source: SHOP")],
    ["another source", [CUSTOMER, "stg_web_accounts]", "stg_web_accounts, stg_orders]"]],
    [
      "a driving key that closes nothing",
      [SALES, "ORDER_HK\n        src_sfk: PRODUCT_HK", "PRODUCT_HK\n        src_sfk: ORDER_HK"],
    ],
    ["a rename that keeps the table", [SALES, "name: store", "name: shop\n      config: {alias: hub_store}"]],
    ["a renamed PIT", [QUERY, "name: customer\n", "name: client\n"]],
    ["plain_sql", withDefault("package: plain_sql")],
    ["dbtvault", withDefault("package: dbtvault")],
    ["tags", withDefault("config: {tags: [vault]}")],
  ])("%s", async (_, edit) => {
    const { verdicts, changes } = await after(...edit);
    expect(verdicts).toEqual({});
    expect(changes).not.toEqual([]);
  });

  test.each([
    ["a var set to its default", withVar("hash: MD5\n  web_source: WEB")],
    ["a var that only filters raw rows", ["dbt_project.yml", "load: 1", "load: 2"]],
    ["a comment", [STAGES, "dbtvault:", "# Stages\ndbtvault:"]],
  ])("%s is no change", async (_, edit) => {
    expect((await after(...edit)).changes).toEqual([]);
  });
});
