// Single mistakes in the shop vault, and changes to it that are sound although they look like mistakes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { REPOSITORY, shop } from "../../support/cli.ts";

const STAGE = "models/stage/dbtvault.yml";
const CRM = "models/stage/crm_customers.dbtvault.yml";
const CUSTOMER = "models/vault/customer/dbtvault.yml";
const SALES = "models/vault/sales/dbtvault.yml";
const QUERY = "models/query/dbtvault.yml";
const catalog = readFileSync(join(REPOSITORY, "test/fixtures/shop/expected/catalog.json"));

// A copy for each case would take longer than the case.
const shops = { plain: shop(afterAll), withCatalog: shop(afterAll).write({ "target/catalog.json": catalog }) };

async function findings(withCatalog, ...edits) {
  const subject = withCatalog ? shops.withCatalog : shops.plain;
  const originals = Object.fromEntries(edits.map(([file]) => [file, subject.read(file)]));
  onTestFinished(() => subject.write(originals));
  for (const [file, from, to] of edits) subject.edit(file, from, to);
  const { diagnostics } = await subject.json("validate");
  return diagnostics.map((found) => ({
    ...found,
    text:
      found.file &&
      subject
        .read(found.file)
        .split("\n")
        [found.line - 1].slice(found.column - 1),
  }));
}

/** The edit; then the code, the text that the message points at, and a name that it must hold. */
const ALWAYS = [
  [
    [CUSTOMER, "src_hashdiff: WEB_HASHDIFF", "src_hashdiff: CUSTOMER_HK"],
    "repeated-column",
    "CUSTOMER_HK",
    "sat_customer_web",
  ],
  [
    [CUSTOMER, "source_column: CRM_HASHDIFF", "source_column: CUSTOMER_HK"],
    "repeated-column",
    "CUSTOMER_HK",
    "sat_customer_crm",
  ],
  [
    [CRM, "    RECORD_SOURCE", "    load_datetime: LOADED_AT\n    RECORD_SOURCE"],
    "repeated-column",
    "load_datetime",
    "LOAD_DATETIME",
  ],
  [
    [CUSTOMER, "references: hub_customer", "references: hub_customer.CUSTOMER_KH"],
    "missing-column",
    "hub_customer.",
    "CUSTOMER_KH",
  ],
  [[CUSTOMER, "REFERRER_HK: {", "REFERER_HK: {"], "missing-column", "REFERER_HK", "link_referral"],
  [
    ["dbtvault.yml", "src_ldts: LOAD_DATETIME", "src_ldts: LOAD_DATETIMES"],
    "missing-column",
    "LOAD_DATETIMES",
    "LOAD_DATETIME",
  ],
  [
    [CRM, "  source_model", "  include_source_columns: false\n  source_model"],
    "missing-column",
    "CUSTOMER_ID",
    "sat_customer_crm",
  ],
  [
    [CUSTOMER, "src_nk: CUSTOMER_ID", 'src_nk: CUSTOMER_ID\n        src_source: "!CRM"'],
    "unescaped-name",
    '"!CRM"',
    "hub_customer",
  ],
  [
    [CUSTOMER, "src_payload: EMAIL", "src_payload:\n          - EMAIL\n            - ACCOUNT_REF"],
    "unescaped-name",
    "EMAIL",
    "EMAIL - ACCOUNT_REF",
  ],
  [[STAGE, "UPPER(TRIM(ACCOUNT_REF))", "UPPER(ACCOUNT_REF) -- shouted"], "broken-expression", "UPPER", "CUSTOMER_ID"],
  [[STAGE, "[EMAIL]", "[EMAIL, CURRENT_TIMESTAMP]"], "load-date-in-hashdiff", "CURRENT_TIMESTAMP", "WEB_HASHDIFF"],
  [[STAGE, "source_model: raw_orders", "source_model: hub_order"], "model-cycle", "hub_order", "stg_orders"],
  [
    [
      CUSTOMER,
      "apply_source_filter: true",
      "materialized: vault_insert_by_period\n        timestamp_field: LOAD_DATETIME\n        date_source_models: crm_customer",
    ],
    "unknown-model",
    "crm_customer",
    "sat_customer_crm",
  ],
  [
    [SALES, "src_start_date: START_DATE", "src_start_date: EFFECTIVE_FROM"],
    "repeated-column",
    "EFFECTIVE_FROM",
    "eff_sat_customer_order",
  ],
  [[CUSTOMER, "source_model: stg_phones", "source_model: phone"], "unknown-model", "phone", "ma_sat_customer_phone"],
  [[STAGE, "name: payments", "name: payment"], "unknown-model", "stg_payments", "t_lnk_payment"],
  [[QUERY, "sat_customer_web: {", "sat_customer_wbe: {"], "unknown-model", "sat_customer_wbe", "sat_customer_wbe"],
  [
    [QUERY, "link_table: link_order_product", "link_table: lnk_order_product"],
    "unknown-model",
    "lnk_order_product",
    "bridge_",
  ],
  [[CUSTOMER, "references: hub_customer", "references: hub_client"], "unknown-model", "hub_client", "REFERRER_HK"],
  [[SALES, "src_pk: ORDER_HK, src_nk", "src_pk: ORDERS_HK, src_nk"], "never-hashed", "ORDERS_HK", "hub_order"],
  [
    [SALES, "src_pk: ORDER_PRODUCT_HK, src_fk", "src_pk: LINE_HK, src_fk"],
    "never-hashed",
    "LINE_HK",
    "link_order_product",
  ],
  [[SALES, "[ORDER_HK, STORE_HK]", "[ORDER_HK, STOR_HK]"], "never-hashed", "STOR_HK", "link_order_store"],
  [[SALES, "src_sfk: PRODUCT_HK", "src_sfk: PRODUKT_HK"], "never-hashed", "PRODUKT_HK", "eff_sat_order_product"],
  [
    [CUSTOMER, "src_pk: CUSTOMER_HK\n        src_cdk", "src_pk: CLIENT_HK\n        src_cdk"],
    "never-hashed",
    "CLIENT_HK",
    "stg_phones",
  ],
  [
    [STAGE, "          CUSTOMER_HK: CUSTOMER_ID\n          REFERRER_HK", "          REFERRER_HK"],
    "never-hashed",
    "CUSTOMER_HK",
    "sat_customer_web",
  ],
  [[QUERY, "link_fk1: ORDER_HK", "link_fk1: STORE_HK"], "missing-column", "STORE_HK", "link_order_product"],
  [
    [QUERY, "eff_sat_end_date: END_DATE", "eff_sat_end_date: END_DT"],
    "missing-column",
    "END_DT",
    "eff_sat_customer_order",
  ],
  [
    [STAGE, "PAYMENT_HK: [PAYMENT_ID, ORDER_ID,", "PAYMENT_HK: [PAYMENT_ID, ORDER_HK,"],
    "sibling-column",
    "ORDER_HK",
    "PAYMENT_HK",
  ],
  [
    [STAGE, "STORE_HK: [REGION, STORE_NO]", "STORE_HK: REGION, STORE_NO"],
    "comma-in-name",
    "REGION, STORE_NO",
    "stg_orders",
  ],
  [[SALES, "[ORDER_HK, STORE_HK]", '"ORDER_HK, STORE_HK"'], "comma-in-name", '"ORDER_HK', "link_order_store"],
  [
    [SALES, "[PAYMENT_ID, AMOUNT, METHOD]", "[PAYMENT_ID, AMOUNT, PAY METHOD]"],
    "unescaped-name",
    "PAY METHOD",
    "PAY METHOD",
  ],
  [
    [STAGE, "CUSTOMER_HK: CUSTOMER_ID\n          PHONE", "CUSTOMER_HK: [CUSTOMER_ID, PHONE_TYPE]\n          PHONE"],
    "inconsistent-key",
    "CUSTOMER_HK",
    "stg_phones",
  ],
  [
    [STAGE, "REFERRER_HK: REFERRER_REF", 'REFERRER_HK: ["!WEB", REFERRER_REF]'],
    "inconsistent-key",
    "REFERRER_HK",
    "stg_web_accounts",
  ],
  [[SALES, "src_nk: ORDER_ID", "src_nk: STATUS"], "business-key-not-hashed", "STATUS", "hub_order"],
  [[CRM, ", IS_VIP]", "]"], "payload-not-in-hashdiff", "IS_VIP", "sat_customer_crm"],
  [
    [STAGE, "[STATUS, TOTAL, ORDERED_ON]", "[STATUS, TOTAL, ORDERED_ON, LOAD_DATETIME]"],
    "load-date-in-hashdiff",
    "LOAD_DATETIME",
    "sat_order",
  ],
  [
    [STAGE, "columns: [LOAD_ID, LOADED_AT]", "columns: [LOAD_ID]"],
    "load-date-in-hashdiff",
    "PRODUCT_HASHDIFF",
    "LOADED_AT",
  ],
  [[CRM, "      is_hashdiff: true\n", ""], "hashdiff-not-flagged", "CRM_HASHDIFF", "stg_crm_customers"],
  [
    [CUSTOMER, "      columns:\n        REFERRER_HK: { references: hub_customer }\n", ""],
    "foreign-key-without-hub",
    "REFERRER_HK",
    "link_referral",
  ],
  [[SALES, "src_pk: ORDER_STORE_HK", "src_pk: ORDER_HK"], "link-keyed-by-hub", "ORDER_HK", "link_order_store"],
  [[SALES, "src_sfk: CUSTOMER_HK", "src_sfk: STORE_HK"], "keys-differ-from-link", "STORE_HK", "link_customer_order"],
  [[CUSTOMER, "apply_source_filter: true", "materialized: view"], "history-not-kept", "view", "sat_customer_crm"],
  [
    ["dbt_project.yml", "  load: 1", '  load: 1\n  enable_ghost_records: "false"'],
    "invalid-var",
    '"false"',
    "enable_ghost_records",
  ],
  [["dbt_project.yml", "  load: 1", "  load: 1\n  automate_dv: { hash: sha }"], "invalid-var", "hash", "automate_dv"],
];

const WITH_CATALOG = [
  [[CUSTOMER, "[FULL_NAME, CITY,", "[FULL_NAME, TOWN,"], "missing-column", "TOWN", "sat_customer_crm"],
  [[CRM, "[FULL_NAME, CITY,", "[FULL_NAME, TOWN,"], "missing-column", "TOWN", "raw_crm_customers"],
  [[STAGE, "EFFECTIVE_FROM: PAID_AT", "EFFECTIVE_FROM: PAID_ON"], "missing-column", "PAID_ON", "stg_payments"],
  [
    [
      STAGE,
      "          LOAD_DATETIME: LOADED_AT\n          EFFECTIVE_FROM: PAID_AT",
      "          EFFECTIVE_FROM: PAID_AT",
    ],
    "missing-column",
    "LOAD_DATETIME",
    "stg_payments",
  ],
  [
    [STAGE, "columns: [LOAD_ID, LOADED_AT]", "columns: [LOAD_ID, LOADED_ON]"],
    "unmatched-exclusion",
    "LOADED_ON",
    "stg_products",
  ],
  [
    [SALES, "columns: [LOAD_ID, LOADED_AT]", "columns: [LOAD_NO, LOADED_AT]"],
    "unmatched-exclusion",
    "LOAD_NO",
    "sat_product",
  ],
  [
    [SALES, "columns: [LOAD_ID, LOADED_AT]", "columns: [LOADED_AT]"],
    "payload-not-in-hashdiff",
    "src_payload",
    "load_id",
  ],
];

const SOUND = {
  "no change": [],
  "an exclusion of a derived column": [
    [STAGE, "columns: [LOAD_ID, LOADED_AT]", "columns: [LOAD_ID, LOADED_AT, LOAD_DATETIME]"],
  ],
  "a dependent key that the eff_sat does not track": [
    [SALES, "src_fk: [ORDER_HK, PRODUCT_HK]", "src_fk: [ORDER_HK, PRODUCT_HK, QUANTITY]"],
  ],
  "a PIT that looks up an eff_sat by a hub's key": [[QUERY, "sat_customer_web: {", "eff_sat_customer_order: {"]],
  "a plain column in a composite key": [
    [SALES, "src_pk: ORDER_HK\n        src_hashdiff", "src_pk: [ORDER_HK, LOAD_ID]\n        src_hashdiff"],
    ["models/star/dbtvault.yml", "parent: hub_order", "parent: hub_order, satellites: []"],
  ],
  "a hashdiff wider than the payload": [[CUSTOMER, ", IS_VIP]", "]"]],
  "the business key in the payload": [[CUSTOMER, "[FULL_NAME,", "[CUSTOMER_ID, FULL_NAME,"]],
  "a renamed hashed column in the payload": [
    [CRM, "    LOAD_DATETIME", "    TOWN: CITY\n    LOAD_DATETIME"],
    [CUSTOMER, "[FULL_NAME, CITY,", "[FULL_NAME, TOWN,"],
  ],
  "a satellite without payload": [[CUSTOMER, "        src_payload: EMAIL\n", ""]],
  "a tenant code in the hash": [[STAGE, "STORE_HK: [REGION,", 'STORE_HK: ["!ERP", REGION,']],
  "the business key in another order": [[SALES, "src_nk: [REGION, STORE_NO]", "src_nk: [STORE_NO, REGION]"]],
  "a one-item list for a key": [[CRM, "CUSTOMER_HK: CUSTOMER_ID", "CUSTOMER_HK: [CUSTOMER_ID]"]],
  "another letter case": [[SALES, "src_pk: ORDER_HK, src_nk: ORDER_ID", "src_pk: order_hk, src_nk: order_id"]],
  "an unhashed dependent key": [[SALES, "[ORDER_HK, CUSTOMER_HK]", "[ORDER_HK, CUSTOMER_HK, PAID_AT]"]],
  "no parent on purpose": [[CUSTOMER, "references: hub_customer", "references: null"]],
  "columns from Jinja": [[CRM, "[FULL_NAME, CITY, COUNTRY_CODE, BORN_ON, IS_VIP]", `"{{ var('crm_columns') }}"`]],
  "columns that a wrapper adds": [
    [CRM, "model_type: stage", 'model_type: stage\nwrapper: "select *, 1 as TIER from ({{ call }}) s"'],
    [CUSTOMER, "[FULL_NAME,", "[TIER, FULL_NAME,"],
  ],
  "a column that replaces its source and is used by a sibling": [
    [CRM, "    LOAD_DATETIME", "    CITY: TRIM(CITY)\n    TOWN: CITY\n    LOAD_DATETIME"],
  ],
  "a seed as the source": [[STAGE, "source_model: raw_countries", "source_model: countries"]],
  "a rule turned off for one model": [
    [CRM, ", IS_VIP]", "]"],
    [CUSTOMER, "name: customer_crm", "name: customer_crm\n      options: { rules: { payload-not-in-hashdiff: off } }"],
  ],
};

describe.each([false, true])("with a catalog: %s", (withCatalog) => {
  test.each(withCatalog ? [...ALWAYS, ...WITH_CATALOG] : ALWAYS)("%j", async (edit, code, text, name) => {
    const found = await findings(withCatalog, edit);
    expect(found.map((one) => `${one.code} at ${one.text.slice(0, text.length)}`)).toEqual([`${code} at ${text}`]);
    expect(found[0].message).toContain(name);
  });

  test.each(Object.entries(SOUND))("%s is sound", async (_, edits) => {
    expect(await findings(withCatalog, ...edits)).toEqual([]);
  });
});

test("a level of error fails the run, and nothing is written", async () => {
  const subject = shop()
    .edit(CRM, ", IS_VIP]", "]")
    .edit("dbtvault.yml", "rules:", "rules:\n      payload-not-in-hashdiff: error");
  const before = subject.files();
  expect(await subject.json("sql")).toMatchObject({ code: 1, diagnostics: [{ severity: "error" }] });
  expect(subject.files()).toEqual(before);
});

test("--select reports only what concerns the selected models", async () => {
  const subject = shop().edit(CRM, ", IS_VIP]", "]");
  expect((await subject.json("validate", "--select", "type:hub")).codes).toEqual([]);
  expect((await subject.json("validate", "--select", "sat_customer_*")).codes).toEqual(["payload-not-in-hashdiff"]);
});

test("--format github marks the line, from the repository's root", async () => {
  const subject = shop().edit(CRM, ", IS_VIP]", "]");
  subject.env.GITHUB_WORKSPACE = join(subject.root, "..");
  const { stdout } = await subject.run("validate", "--format", "github");
  expect(stdout).toMatch(
    /^::warning file=dbtv-gen-\w+\/models\/vault\/customer\/dbtvault.yml,line=17,col=63,title=payload-not-in-hashdiff::The payload .*%0AAdd IS_VIP.*\n$/,
  );
});

test("a disabled model does not take a name", async () => {
  const subject = shop().write({ "models/old/hub_order.sql": "{{ config(enabled=false) }} select 1" });
  expect((await subject.json("validate")).codes).toEqual([]);
});

test("plain_sql keeps a column's name out of a trailing comment", async () => {
  const subject = shop().edit(STAGE, "UPPER(TRIM(ACCOUNT_REF))", "UPPER(ACCOUNT_REF) -- shouted");
  await subject.run("sql", "--package", "plain_sql");
  expect(subject.read("models/stage/stg_web_accounts.sql")).toMatch(/-- shouted\n\s*as CUSTOMER_ID/);
});
