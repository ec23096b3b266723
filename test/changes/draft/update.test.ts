import { describe, expect, test } from "vitest";
import { draftTable } from "../../../src/changes/draft/add-tables.ts";
import { Edits } from "../../../src/changes/edits/edits.ts";
import { loadWorkspace } from "../../../src/load/load.ts";
import { readSources } from "../../../src/load/sources/read.ts";
import { commit } from "../../commands/diff/support.ts";
import { argumentsOf, CONFIG, exportOf, modelsIn, PACKAGES, problems, SHOP, shop } from "./support.ts";

async function drafted(tables = SHOP, ...flags) {
  const subject = shop(tables);
  expect((await subject.json("init", "--from", "shop.csv", ...flags)).code).toBe(0);
  return subject;
}

function update(subject, tables, ...flags) {
  subject.write({ "new.csv": exportOf(tables) });
  return subject.json("init", "--from", "new.csv", "--update", ...flags);
}

/** The update is whole: the vault is sound, a second one finds nothing, and a migration covers the rest. */
async function expectSettled(subject, notMigrated = []) {
  expect(await problems(subject)).toEqual([]);
  expect((await subject.json("init", "--from", "new.csv", "--update", "--check")).code).toBe(0);
  const { code, diagnostics } = await subject.json("migrate");
  const found = diagnostics.filter(({ severity }) => severity !== "note").map(({ message }) => message);
  expect(found).toEqual(
    notMigrated.map((name) => expect.stringContaining(`No migration covers this change to ${name}.`)),
  );
  expect(code).toBe(0);
}

describe.each(PACKAGES)("under %s", (name) => {
  const loaded = async (tables = SHOP, ...flags) => {
    const subject = await drafted(tables, "--package", name, ...flags);
    await subject.run("sql");
    return commit(subject);
  };

  test("new tables, columns and references are merged, and lost columns leave", async () => {
    const subject = await loaded();
    const { changes, codes } = await update(subject, {
      customers: "*customer_id, !email:text, phone:text",
      orders:
        "*order_id, customer_id>customers.customer_id, total:numeric(8,2), clerk>clerks.id, Paid By>customers.customer_id",
      order_lines: `${SHOP.order_lines}, packer>clerks.id`,
      clerks: "*id, best_order>orders.order_id",
    });
    expect(codes).toEqual([]);
    expect(changes.map(({ table, change }) => `${table}: ${change}`)).toEqual([
      "shop.customers: no longer loads fax",
      "shop.order_lines: adds lnk_order_lines_clerk for the reference from packer to shop.clerks",
      "shop.order_lines: adds packer to sat_order_lines",
      "shop.orders: adds lnk_orders_clerk for the reference from clerk to shop.clerks",
      "shop.orders: adds lnk_orders_paid_by for the reference from Paid By to shop.customers",
      "shop.orders: adds src_orders.sql, which gives the columns plain names",
      "shop.orders: adds Paid By to sat_orders",
      "shop.clerks: is new, and gets stg_clerks with its models",
    ]);
    expect(argumentsOf(subject, "stg_customers").hashed_columns.customer_hashdiff.columns).toEqual(["email", "phone"]);
    expect(argumentsOf(subject, "stg_order_lines").hashed_columns.order_line_clerk_hk).toEqual([
      "order_id",
      "packer",
      "line_no",
    ]);
    expect(argumentsOf(subject, "rebuilt_orders").rename).toEqual({ paid_by: '"Paid By"' });
    await expectSettled(subject);
  });

  test("a renamed column by which a key is looked up leaves its link as it is", async () => {
    const subject = await loaded(SHOP, "--business-key", "customers=email");
    const orders = SHOP.orders.replace("customer_id>", "buyer>");
    await update(subject, { ...SHOP, orders }, "--renamed", "orders.customer_id=buyer");
    await expectSettled(subject);
  });

  test("a possible rename is asked about, and can be answered afterwards", async () => {
    const subject = await loaded();
    const renamed = { ...SHOP, customers: SHOP.customers.replace("phone", "mobile") };
    const { diagnostics } = await update(subject, renamed);
    expect(diagnostics).toMatchObject([
      { code: "possible-rename", hint: expect.stringContaining("--renamed customers.phone=mobile") },
    ]);
    await update(subject, renamed, "--renamed", "customers.phone=mobile");
    expect(modelsIn(subject).sat_customers.columns).toEqual({ mobile: { renamed_from: "phone" } });
    await expectSettled(subject);
  });

  test("the renamed column of a key or a reference keeps its name in the vault", async () => {
    const subject = await loaded();
    const tables = {
      customers: SHOP.customers.replace("customer_id", "client_no"),
      orders: SHOP.orders.replace("customer_id>customers.customer_id", "buyer>customers.client_no@customer_id"),
      order_lines: SHOP.order_lines.replace("line_no", "pos"),
    };
    expect((await update(subject, tables)).diagnostics.map(({ hint }) => /--renamed \S+?=\w+/.exec(hint)[0])).toEqual([
      "--renamed customers.customer_id=client_no",
      "--renamed order_lines.line_no=pos",
    ]);
    await update(subject, tables, "--renamed", "customers.customer_id=client_no", "order_lines.line_no=pos");
    const renames = Object.keys(tables).map((table) => argumentsOf(subject, `rebuilt_${table}`).rename);
    expect(renames).toEqual([{ customer_id: "client_no" }, { customer_id: "buyer" }, { line_no: "pos" }]);
    await expectSettled(subject);
  });

  test("a migration covers a hub of which only a later source renames the key", async () => {
    const subject = await loaded();
    const orders = SHOP.orders.replace("customer_id>customers.customer_id", "buyer>customers.customer_id@customer_id");
    await update(subject, { ...SHOP, orders });
    await expectSettled(subject);
  });

  test("a lost reference ends its link, and a satellite outlives its last column", async () => {
    const before = { ...SHOP, notes: "*id, author>customers.customer_id, about>orders.order_id" };
    const subject = await loaded(before, "--business-key", "customers=email");
    expect((await update(subject, { ...SHOP, notes: "*id" })).diagnostics).toEqual([]);
    expect(Object.keys(modelsIn(subject)).filter((model) => model.includes("notes"))).toEqual(
      ["stg", "hub", "sat", "status", "rebuilt"].map((kind) => `${kind}_notes`),
    );
    expect(subject.read("models/shop/src_notes.sql")).toMatch(/select\n {4}t\.id\nfrom .* as t\n$/);
    const ended = ["lnk_notes_customer", "lnk_notes_order", "status_notes_customer", "status_notes_order"];
    await expectSettled(subject, ended);
  });

  test("a new lookup beside another leaves the loaded links alone", async () => {
    const subject = await loaded(SHOP, "--business-key", "customers=email");
    await update(subject, { ...SHOP, orders: SHOP.orders.replace("clerk", "clerk>customers.customer_id") });
    expect(subject.read("models/shop/src_orders.sql").match(/left join/g)).toHaveLength(2);
    await expectSettled(subject);
  });

  test("the view in front of a stage follows, and earlier choices hold", async () => {
    const before = { ...SHOP, customers: `${SHOP.customers}, Full Name:text, tags:text[], Old One` };
    const subject = await loaded(before, "--business-key", "customers=email", "--deltas");
    subject.edit("models/shop/src_customers.sql", "t.fax,", "t.fax, -- mine");
    const after = {
      ...SHOP,
      customers: `${SHOP.customers}, Name:text, tags:text[], doc:json`,
      calls: "*id, by>customers.customer_id",
    };
    await update(subject, after, "--renamed", "customers.Full Name=Name", "customers.Old One=");
    expect(subject.read("models/shop/src_customers.sql")).toContain(`    t.fax, -- mine
    t.{{ dbtv_quote("Name") }} as name,
    cast(t.tags as {{ dbt.type_string() }}) as tags,
    cast(t.doc as {{ dbt.type_string() }}) as doc
from`);
    expect(argumentsOf(subject, "rebuilt_customers")).toMatchObject({
      rename: { name: '"Name"' },
      types: { doc: "json" },
    });
    expect(subject.read("models/shop/src_calls.sql")).toContain('ref("keys_customers")');
    expect(modelsIn(subject).status_calls).toBeUndefined();
    await expectSettled(subject);
  });
});

test("what the owner has written, removed or renamed stays so", async () => {
  const subject = await drafted();
  const mine =
    "    # Mine.\n    - { name: dim, model_type: dimension, dbtvault_arguments: { parent: hub_customers } }  # too\n";
  const edited = subject
    .read(CONFIG)
    .replaceAll("phone, ", "")
    .replaceAll("stg_customers", "staged")
    .replaceAll("sat_customers", "sat_contact");
  subject.write({ [CONFIG]: (edited + mine).replaceAll("\n", "\r\n") });
  const before = subject.read(CONFIG);
  expect(await update(subject, SHOP, "--check")).toMatchObject({ code: 0, codes: [] });
  const tables = { ...SHOP, customers: `${SHOP.customers}, born:date` };
  subject.write({ "new.csv": exportOf(tables) });
  const checked = await subject.run("init", "--from", "new.csv", "--update", "--check");
  expect(checked).toMatchObject({ code: 1, stderr: expect.not.stringContaining("--overwrite") });
  expect(subject.read(CONFIG)).toBe(before);
  expect((await subject.run("init", "--from", "new.csv", "--update")).stdout).toMatch(
    /adds born to sat_contact\.\n.*dbtv-gen migrate.*not before\.\n$/s,
  );
  expect(subject.read(CONFIG)).toBe(before.replaceAll("[email, fax]", "[email, fax, born]"));
});

test.each([
  [
    { customers: SHOP.customers.replace("!email", "*email") },
    [],
    "its primary key has changed from customer_id to customer_id and email",
  ],
  [{ customers: SHOP.customers.replace("*customer_id", "customer_id") }, [], "customer_id is no longer its key"],
  [{ customers: SHOP.customers.replace("*customer_id", "*customer_id:uuid") }, [], "has changed from INTEGER to UUID"],
  [{ orders: SHOP.orders.replace("customer_id>", "payer>") }, [], "both refer to shop.customers. Is that a rename?"],
  [
    { orders: SHOP.orders.replace("customers.customer_id", "extra.id") },
    [],
    "lnk_orders_customer would load its values",
  ],
  [{ order_lines: SHOP.order_lines.replace("orders.order_id", "extra.id") }, [], "and no longer to shop.orders"],
  [{}, ["--business-key", "customers=email"], "--business-key changes its key"],
  [{}, ["--deltas"], "is drafted for snapshots"],
  [{}, ["--renamed", "customers.fax=phone"], "customers still has fax"],
])("%j with %j is refused, and nothing is written", async (changed, flags, message) => {
  const subject = await drafted();
  const { code, diagnostics, files } = await update(subject, { ...SHOP, extra: "*id", ...changed }, ...flags);
  expect(diagnostics).toMatchObject([{ code: "cannot-update", message: expect.stringContaining(message) }]);
  expect({ code, files }).toEqual({ code: 1, files: [] });
});

test("a column that the owner's own SQL needs is not taken away", async () => {
  const subject = await drafted();
  subject.edit(
    CONFIG,
    'derived_columns: { record_source: "!shop.customers"',
    'derived_columns: { x: upper(fax), record_source: "!c"',
  );
  const { diagnostics } = await update(subject, { ...SHOP, customers: "*customer_id, !email:text, phone:text" });
  expect(diagnostics).toMatchObject([
    { code: "cannot-edit", message: "stg_customers computes x from a column that the source has lost." },
  ]);
});

test("a lost table and a wider type are reported once", async () => {
  const subject = await drafted();
  const tables = { customers: SHOP.customers, orders: SHOP.orders.replace("(8,2)", "(9,4)") };
  const before = subject.read(CONFIG);
  expect((await update(subject, tables)).codes.sort()).toEqual(["source-table-gone", "source-type-changed"]);
  expect(subject.read(CONFIG)).toBe(before);
  expect(await update(subject, tables, "--check")).toMatchObject({ code: 0, codes: [] });
});

test.each([
  [null, "has no drafted_from.json beside it"],
  ["<<<<<<< HEAD", "is not as dbtv-gen wrote it"],
])("a draft whose record is %j is refused", async (record, message) => {
  const subject = (await drafted()).write({ "models/shop/drafted_from.json": record });
  expect((await update(subject, SHOP)).diagnostics).toMatchObject([
    { code: "cannot-update", message: expect.stringContaining(message) },
  ]);
});

test.each([true, false])("one table can be added to a config, with a record: %s", async (hasRecord) => {
  const subject = await drafted();
  if (!hasRecord) subject.write({ "models/shop/drafted_from.json": null });
  subject.write({
    "new.csv": exportOf({ ...SHOP, calls: "*id, who>customers.customer_id, topic>topics.id", topics: "*id" }),
  });
  const { value: workspace } = await loadWorkspace({ cwd: subject.root, env: {} });
  const { value: tables } = await readSources({ root: subject.root, env: {}, files: ["new.csv"] });
  const edits = new Edits(workspace);
  const { files, models } = draftTable(edits, tables[0], tables, CONFIG).value;
  expect(models.filter(({ type }) => type === "link")).toEqual([{ name: "lnk_calls_customer", type: "link" }]);
  subject.write(Object.fromEntries([...edits.files().value, ...files].map(({ path, text }) => [path, text])));
  expect(await problems(subject)).toEqual([]);
});

test("with a catalog, validate notes a new column, also behind a view", async () => {
  const subject = await drafted({ ...SHOP, notes: "*id, Free Text:text" });
  const node = (...names) => ({ columns: Object.fromEntries(names.map((name) => [name, {}])) });
  const sources = {
    "source.demo.shop.customers": node("customer_id", "email", "phone", "fax", "born"),
    "source.demo.shop.order_lines": node("order_id", "line_no", "amount"),
    "source.demo.shop.notes": node("id", "Free Text", "Seen By"),
  };
  subject.write({ "target/catalog.json": JSON.stringify({ nodes: {}, sources }) });
  const { code, diagnostics } = await subject.json("validate", "--strict");
  expect(diagnostics.map(({ message }) => /stores (.*),/.exec(message)[1])).toEqual([
    "born of shop.customers",
    "Seen By of shop.notes",
  ]);
  expect(code).toBe(0);
});

test("another type comes with the statements to run, unless nothing stores the column", async () => {
  const subject = await drafted();
  subject.write({ [CONFIG]: subject.read(CONFIG).replaceAll(", fax]", "]") });
  const { diagnostics } = await update(subject, {
    ...SHOP,
    customers: "*customer_id, !email:text, phone:json, fax:date",
    orders: SHOP.orders.replace("(8,2)", "(9,4)"),
  });
  expect(diagnostics.map(({ hint }) => hint)).toEqual([
    "Before the next load, cast it to text in a view in front of stg_customers.",
    expect.stringMatching(
      /drop view if exists rebuilt_orders;\n {2}alter table sat_orders alter column total set data type numeric\(9,4\);\n.*sat_orders\.changed-hashdiff/s,
    ),
  ]);
});

test("a column that takes the name of the period is reported", async () => {
  const subject = await drafted();
  const { diagnostics } = await update(subject, { ...SHOP, orders: `${SHOP.orders}, valid_to:date` });
  expect(diagnostics).toMatchObject([{ code: "period-renamed", message: expect.stringContaining("vault_valid_from") }]);
});

test("a renamed table is asked about, and keeps its models once its source has the new identifier", async () => {
  const { customers, orders, order_lines } = SHOP;
  const tables = { clients: `${customers}, born:date`, orders: orders.replace(">customers", ">clients"), order_lines };
  const subject = await drafted();
  expect((await update(subject, tables, "--dry-run")).diagnostics).toContainEqual(
    expect.objectContaining({ code: "possible-rename", hint: expect.stringContaining("identifier: clients") }),
  );
  subject.edit("models/shop/sources.yml", "- name: customers", "- { name: customers, identifier: clients }");
  expect(await update(subject, tables)).toMatchObject({
    codes: [],
    changes: [{ table: "shop.clients", change: "adds born to sat_customers" }],
  });
  expect(await update(subject, tables, "--check")).toMatchObject({ code: 0, codes: [] });
});

test("a rebuild does not cut a longer value to its column's old type", async () => {
  const withCode = (type) => ({ ...SHOP, customers: `${SHOP.customers}, code:${type}, doc:json` });
  const subject = await drafted(withCode("char(4)"), "--package", "datavault4dbt");
  expect(argumentsOf(subject, "rebuilt_customers").types).toEqual({ code: "char(4)", doc: "json" });
  const { changes } = await update(subject, withCode("varchar(20)"));
  expect(changes).toMatchObject([{ change: "no longer casts code to its old type in rebuilt_customers" }]);
  expect(argumentsOf(subject, "rebuilt_customers").types).toEqual({ doc: "json" });
});

test("a column may get another name and another type at once", async () => {
  const subject = await drafted({ ...SHOP, notes: "*id, code:char(4)" }, "--package", "datavault4dbt");
  const { code } = await update(subject, { ...SHOP, notes: "*id, tag:varchar(9)" }, "--renamed", "notes.code=tag");
  expect(code).toBe(0);
  expect(argumentsOf(subject, "rebuilt_notes").types ?? {}).toEqual({});
  expect(await problems(subject)).toEqual([]);
});

test("a lookup on another column than the renamed one is still reported", async () => {
  const subject = await drafted(SHOP, "--business-key", "customers=email");
  await subject.run("sql");
  commit(subject);
  const orders = SHOP.orders.replace("customer_id>", "buyer>");
  await update(subject, { ...SHOP, orders }, "--renamed", "orders.customer_id=buyer");
  const view = "models/shop/src_orders.sql";
  subject.write({ [view]: subject.read(view).replace("= t.buyer", "= t.clerk") });
  await expectSettled(subject, ["hub_customers", "lnk_orders_customer", "status_orders_customer"]);
});

test("after an update, the next step is migrate, which writes the models", async () => {
  const subject = await drafted();
  await subject.run("sql");
  commit(subject).write({ "new.csv": exportOf({ ...SHOP, orders: `${SHOP.orders}, note:text` }) });
  expect((await subject.run("init", "--from", "new.csv", "--update")).stdout).toContain("then run dbtv-gen migrate,");
  await subject.run("migrate");
  expect((await subject.json("sql", "--check")).code).toBe(0);
});
