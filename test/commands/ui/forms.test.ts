import { expect, test } from "vitest";
import { shownField, withAnswer } from "../../../src/commands/diagram/ui/page/answers.ts";
import { project } from "../../support/cli.ts";
import { DICTIONARY, startUi } from "../../support/ui.ts";

const CONFIG = "models/vault/dbtvault.yml";
const BANK = `TABLE_SCHEMA,TABLE_NAME,COLUMN_NAME,DATA_TYPE,IS_NULLABLE,IS_PRIMARY_KEY
bank,accounts,bank,text,NO,YES
bank,accounts,account_no,text,NO,YES
bank,accounts,Due Date,date,YES,NO
bank,accounts,order,integer,YES,NO
bank,transfers,transfer_id,integer,NO,YES
bank,transfers,from_bank,text,NO,NO
bank,transfers,from_no,text,NO,NO
bank,transfers,to_bank,text,NO,NO
bank,transfers,to_no,text,NO,NO
bank,transfers,amount,integer,NO,NO
`;
const TRANSFER = {
  name: "lnk_transfer",
  table: "bank.transfers",
  "hub 1": "hub_account",
  "hub 1 key 1": "from_bank",
  "hub 1 key 2": "from_no",
  "hub 2": "hub_account",
  "hub 2 key 1": "to_bank",
  "hub 2 key 2": "to_no",
};

async function bankWithHub() {
  const folder = project({ "tables.csv": BANK });
  const ui = await startUi(folder, "--from", "tables.csv");
  await ui.edit("add-hub", { table: "bank.accounts" });
  return { folder, ui };
}

const fieldsOf = async (ui, action, values) => (await ui.request("form", { action, values })).fields;
const unstored = async (ui) => {
  const { tables } = await ui.request("sources");
  const left = ({ columns }) => columns.filter(({ isStored }) => !isStored).map(({ name }) => name);
  return Object.fromEntries(tables.map((table) => [table.name, left(table)]));
};

test("an answer clears only those that depend on it, and no two fields have one label", async () => {
  const { ui } = await bankWithHub();
  const fields = await fieldsOf(ui, "add-link", TRANSFER);
  const answer = (name, value, values = TRANSFER) =>
    withAnswer(
      values,
      fields,
      fields.find((field) => field.name === name),
      value,
    );
  expect(answer("hub 1 key 1", "amount")).toEqual({ ...TRANSFER, "hub 1 key 1": "amount" });
  expect(Object.keys(answer("hub 1", "other"))).toEqual([
    "name",
    "table",
    "hub 1",
    "hub 2",
    "hub 2 key 1",
    "hub 2 key 2",
  ]);
  expect(answer("table", "bank.accounts")).toEqual({ name: "lnk_transfer", table: "bank.accounts" });
  expect(answer("hub 2 key 1", "to_bank", {})).toEqual({ "hub 2": "hub_account", "hub 2 key 1": "to_bank" });
  expect(new Set(fields.map(({ label }) => label)).size).toBe(fields.length);
});

test("a typed answer shows no problem before the server has checked it", () => {
  const field = { name: "name", label: "Name", type: "text", value: "", problem: "Give it a name." };
  const shown = (values, checked) => shownField(field, values, { form: { fields: [field] }, values: checked }, false);
  expect(shown({ name: "a" }, {})).toMatchObject({ value: "a", problem: undefined });
  expect(shown({ name: "" }, { name: "" }).problem).toBe("Give it a name.");
});

test("a satellite whose source has several rows for a key gets a warning, and a dependent key clears it", async () => {
  const { ui, folder } = await bankWithHub();
  const warnings = async (parent) => {
    const { added, refusals } = await ui.preview("add-satellite", { parent });
    expect(refusals).toEqual([]);
    return added.filter(({ code }) => code === "several-rows-per-key");
  };
  expect(await warnings("hub_account")).toEqual([]);
  await ui.edit("add-link", TRANSFER);
  expect(await warnings("lnk_transfer")).toMatchObject([{ message: expect.stringContaining("has transfer_id") }]);
  await ui.undo();
  await ui.edit("add-link", { ...TRANSFER, hasDependentKey: true });
  expect(await warnings("lnk_transfer")).toEqual([]);
  const config = folder.read(CONFIG);
  expect(config).toContain("transfer_hk: [from_bank, from_no, to_bank, to_no, transfer_id]");
  expect(config).toMatch(/src_fk: \[account_hk, to_account_hk\]\s+src_extra_columns: \[?transfer_id/);
});

test("a column that a view renames is offered under its new name, and then counts as stored", async () => {
  const { ui } = await bankWithHub();
  const fields = await fieldsOf(ui, "add-satellite", { parent: "hub_account" });
  const payload = fields.find(({ name }) => name === "payload");
  expect(payload.value).toEqual(["due_date", "order_value"]);
  expect(payload.options).toContainEqual({ value: "due_date", note: "DATE" });
  expect((await unstored(ui))["bank.accounts"]).toEqual(["Due Date", "order"]);
  await ui.edit("add-satellite", { parent: "hub_account", payload: ["due_date"] });
  expect((await unstored(ui))["bank.accounts"]).toEqual(["order"]);
});

test("a stored column is followed through the steps of a hand-written model", async () => {
  const { ui, folder } = await bankWithHub();
  await ui.stop();
  folder.write({
    "models/vault/src_accounts.sql": `with named as (select bank, account_no, "order" as rank_no from {{ source('bank', 'accounts') }})
select bank, account_no, rank_no + 1 as place from named`,
  });
  const again = await startUi(folder, "--from", "tables.csv");
  await again.edit("add-satellite", { parent: "hub_account" });
  expect(folder.read(CONFIG)).toContain("columns: [place]");
  expect((await unstored(again))["bank.accounts"]).toEqual(["Due Date"]);
});

test("a draft's tables are known without a catalog or --from", async () => {
  const folder = project({ "tables.csv": DICTIONARY });
  await folder.run("init", "--from", "tables.csv");
  const ui = await startUi(folder);
  expect(await unstored(ui)).toEqual({ "crm.customers": [], "crm.leads": [], "crm.orders": [] });
  await ui.edit("remove-columns", { model: "sat_customers", columns: ["phone"] });
  expect((await unstored(ui))["crm.customers"]).toEqual(["phone"]);
  const [{ options }] = await fieldsOf(ui, "add-columns", { model: "sat_customers" });
  expect(options).toContainEqual({ value: "phone", note: "TEXT" });
});

test("a model's panel shows the types of the catalog", async () => {
  const folder = project({ "tables.csv": DICTIONARY });
  await folder.run("init", "--from", "tables.csv");
  const name = /name: *(\w+)/.exec(folder.read("dbt_project.yml"))[1];
  const columns = { PHONE: { name: "PHONE", type: "VARCHAR(20)", index: 1 } };
  folder.write({ "target/catalog.json": JSON.stringify({ nodes: { [`model.${name}.sat_customers`]: { columns } } }) });
  const { model } = await (await startUi(folder)).request("model?name=sat_customers");
  expect(model.columns.filter(({ type }) => type)).toMatchObject([{ name: "phone", type: "VARCHAR(20)" }]);
});
