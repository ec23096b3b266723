import { renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { project, shop } from "../../support/cli.ts";
import { commit, DICTIONARY, startUi } from "../../support/ui.ts";

const CONFIG = "models/dbtvault.yml";
const COMMENTED = `# The head.  
dbtvault:
  defaults: {package: plain_sql, arguments: {src_ldts: LDTS, src_source: RSRC}}   # as typed
  models:
  -   name: customers_stg
      model_type: stage
      dbtvault_arguments:
          source_model: customers
          derived_columns: {LDTS: LOADED_AT, RSRC: '!CRM'}
          hashed_columns:
              HK_CUSTOMER: ID   # the key
              HD_CUSTOMER: {is_hashdiff: true, columns: [NAME]}

  # About the hub.
  -   name: customer_h
      model_type: hub
      dbtvault_arguments: {src_pk: HK_CUSTOMER, src_nk: ID, source_model: customers_stg}
  -   name: customer_s
      model_type: sat
      dbtvault_arguments:
          src_pk: HK_CUSTOMER
          src_hashdiff: HD_CUSTOMER
          src_payload:
          - NAME  # why
          source_model: customers_stg
# The end.`.replaceAll("\n", "\r\n");

const commented = (files = {}) =>
  project({
    [CONFIG]: `\ufeff${COMMENTED}`,
    "seeds/customers.csv": "ID,NAME,PHONE,LOADED_AT\n",
    "seeds/shops.csv": "SHOP_NO,CITY,LOADED_AT\n",
    ...files,
  });
const PHONE = ["add-columns", { model: "customer_s", columns: ["PHONE"] }];
const added = ({ files }) =>
  files.flatMap(({ hunks }) => hunks.flatMap(({ lines }) => lines.filter((line) => line[0] === "+"))).join("\n");
const work = (folder) =>
  Object.fromEntries(Object.entries(folder.files()).filter(([path]) => !path.startsWith(".git/")));

test("a save keeps every other byte and regenerates, and undo takes all of it back", async () => {
  const folder = commented();
  const before = folder.files();
  const ui = await startUi(folder);
  const { verdicts, migration } = await ui.edit(...PHONE);
  expect(folder.read(CONFIG)).toBe(
    `\ufeff${COMMENTED}`.replace("[NAME]", "[NAME, PHONE]").replace("# why\r\n", "$&          - PHONE\r\n"),
  );
  expect(folder.read("models/customer_s.sql")).toContain("PHONE");
  // Without git, the saved files stand for what is loaded.
  expect(verdicts).toContainEqual(expect.objectContaining({ model: "customer_s", impact: "migration" }));
  expect(migration).toMatchObject({ isPossible: false, findings: [{ code: "no-repository" }] });
  expect((await ui.undo()).isDone).toBe(true);
  expect(folder.files()).toEqual(before);
});

describe("a file that has changed meanwhile", () => {
  test("is not overwritten by a save, from an editor or from another tab", async () => {
    const folder = commented();
    const ui = await startUi(folder);
    const first = await ui.preview(...PHONE);
    folder.write({ "saved.tmp": `${COMMENTED}\r\n# Mine.` });
    renameSync(join(folder.root, "saved.tmp"), join(folder.root, CONFIG));
    const changed = folder.files();
    expect(await ui.request("save", { id: first.id })).toMatchObject({ isDone: false, isConflict: true });
    expect(folder.files()).toEqual(changed);
    const second = await ui.preview(...PHONE);
    await ui.edit("describe", { model: "customer_h", text: "From the other tab" });
    expect(await ui.request("save", { id: second.id })).toMatchObject({ isDone: false, isConflict: true });
    await ui.edit(...PHONE);
    expect(folder.read(CONFIG)).toMatch(/From the other tab.*- PHONE.*# Mine\.$/s);
  });

  test("is not overwritten by an undo", async () => {
    const folder = commented();
    const ui = await startUi(folder);
    await ui.edit(...PHONE);
    const changed = folder.edit(CONFIG, "# The end.", "# Mine.").files();
    expect(await ui.undo()).toMatchObject({ isDone: false, message: expect.stringContaining(CONFIG) });
    expect(folder.files()).toEqual(changed);
  });
});

test("new models follow the project's naming, and the columns that nothing stores are suggested", async () => {
  const ui = await startUi(commented());
  const unstored = async () =>
    (await ui.request("sources")).tables.map(({ columns }) =>
      columns.flatMap(({ name, isStored }) => (isStored ? [] : name)),
    );
  expect(await unstored()).toEqual([["PHONE"], ["SHOP_NO", "CITY", "LOADED_AT"]]);
  const hub = await ui.edit("add-hub", { key: ["SHOP_NO"] });
  expect(added(hub)).toMatch(/name: shops_stg.*LDTS: LOADED_AT.*HK_SHOP: .*name: shop_h/s);
  expect(added(await ui.edit("add-satellite", { near: "shop_h" }))).toMatch(
    /HD_SHOP:.*name: shop_s.*src_payload: CITY/s,
  );
  expect(await unstored()).toEqual([["PHONE"], []]);
});

test.each(["automate_dv", "datavault4dbt"])("under %s it builds a vault that has no finding", async (name) => {
  const folder = project({ "tables.csv": DICTIONARY, dbt_packages: null, ".dbtignore": null });
  const ui = await startUi(folder, "--from", "tables.csv");
  await ui.edit("add-hub", { table: "crm.customers", package: name });
  await ui.edit("draft-table", { table: "crm.orders" });
  const link = { table: "crm.orders", "hub 1": "hub_orders", "hub 2": "hub_customer", "hub 2 key 1": "payer_id" };
  await ui.edit("add-link", link);
  await ui.edit("add-satellite", { parent: "hub_customer", table: "crm.leads", "key 1": "lead_no" });
  const { code, codes } = await folder.json("sql", "--check", "--strict");
  expect([code, codes]).toEqual([0, ["package-not-installed"]]);
  const { models, edges } = (await ui.request("state")).diagram;
  const lines = edges.map(({ child, parent }) => `${models[child].name} > ${models[parent].name}`);
  expect(lines).toEqual(
    expect.arrayContaining([
      "lnk_order_customer > hub_orders",
      "lnk_order_customer > hub_customer",
      "sat_customer > hub_customer",
    ]),
  );
  const { sources } = await ui.request("model?name=hub_customer");
  expect(sources).toEqual(["stg_customers", expect.stringMatching(/^stg_orders/), "stg_leads"]);
});

test("init --update leaves alone a column that has been added here", async () => {
  const folder = project({ "tables.csv": DICTIONARY });
  await folder.run("init", "--from", "tables.csv");
  folder.write({ "tables.csv": `${DICTIONARY}crm,customers,mail,text,YES,NO\n` });
  const ui = await startUi(folder, "--from", "tables.csv");
  await ui.edit("add-columns", { model: "sat_customers", columns: ["mail"] });
  const { actions } = await folder.json("init", "--from", "tables.csv", "--update");
  expect(Object.keys(actions).filter((path) => actions[path] !== "unchanged")).toEqual([
    "models/crm/drafted_from.json",
  ]);
});

test("a name that is no name is refused, and a description stays text", async () => {
  const folder = commented();
  const ui = await startUi(folder);
  for (const name of ["../../x", "<b>x</b>", "{{ x }}", "a: b", "customer_h", ""])
    expect(await ui.preview("rename-model", { model: "customer_s", name })).toMatchObject({
      files: [],
      refusals: [{}],
    });
  expect((await ui.preview("add-columns", { model: "customer_s", columns: ["x); drop"] })).id).toBeUndefined();
  expect((await ui.preview("add-hub", { key: ["SHOP_NO"], table: "../x" })).id).toBeUndefined();
  const text = `It's "odd": </script> {{ x }} {% raw # *a &b\n  !include x.yml\\`;
  await ui.edit("describe", { model: "customer_s", column: "NAME", text });
  const { columns } = (await ui.request("model?name=customer_s")).model;
  expect(columns.find(({ name }) => name === "NAME").description).toBe(text);
});

test("what cannot be edited is read-only, with its file and line", async () => {
  const byHand =
    "\n{{ automate_dv.hub(src_pk='K', src_nk='N', src_ldts='L', src_source='S', source_model='customers_stg') }}";
  const folder = commented({ "models/by_hand.sql": byHand }).edit(CONFIG, "[NAME]", "\"{{ var('columns') }}\"");
  const ui = await startUi(folder);
  const sat = await ui.request("model?name=customer_s");
  expect(sat.readOnly).toMatchObject([{ file: CONFIG, line: 12, message: expect.stringContaining("Jinja") }]);
  expect(sat.actions.map(({ action }) => action)).toEqual(["describe", "rename-model", "remove-model"]);
  expect(await ui.request("model?name=by_hand")).toMatchObject({
    actions: [],
    readOnly: [{ file: "models/by_hand.sql", line: 2 }],
  });
  expect((await ui.preview("remove-model", { model: "by_hand" })).id).toBeUndefined();
});

test("it starts on a broken config, and keeps the last good diagram over a later error", async () => {
  const folder = commented().edit(CONFIG, "model_type: hub", "model_type: [hub");
  const ui = await startUi(folder);
  expect(await ui.request("state")).toMatchObject({ errors: [{ file: CONFIG }], diagram: { models: [] } });
  expect((await ui.preview(...PHONE)).error).toContain("has an error");
  folder.edit(CONFIG, "[hub", "hub");
  const { errors, diagram } = await ui.request("state");
  expect([errors, diagram.models.length]).toEqual([[], 3]);
  folder.edit(CONFIG, "model_type: sat", "model_type: sta");
  expect(await ui.request("state")).toMatchObject({ errors: [{ file: CONFIG, line: 19 }], diagram });
});

test("a review names the findings that it clears and adds", async () => {
  const files = { "models/report.sql": "select * from {{ ref('customer_s') }}" };
  const ui = await startUi(commented(files).edit(CONFIG, "- NAME", "- PHONE\r\n          - NAME"));
  const { cleared } = await ui.preview("remove-columns", { model: "customer_s", columns: ["PHONE"] });
  expect(cleared.map(({ code }) => code)).toEqual(["payload-not-in-hashdiff"]);
  const renamed = await ui.preview("rename-model", { model: "customer_s", name: "client_s" });
  expect(renamed.added).toContainEqual(expect.objectContaining({ code: "unknown-model", file: "models/report.sql" }));
});

test("on the shop, a review has the verdicts of diff, and a save has the migration of migrate", async () => {
  const folder = shop();
  commit(folder.root);
  const before = work(folder);
  const ui = await startUi(folder);
  const removal = await ui.edit("remove-model", { model: "hub_store", others: ["link_order_store"] });
  expect(removal.verdicts).toEqual((await folder.json("diff")).changes);
  await ui.undo();
  const { migration } = await ui.edit("remove-columns", { model: "sat_order", columns: ["STATUS"] }, true);
  expect(migration.summary[0]).toBe("sat_order: keeps STATUS; recomputes ORDER_HASHDIFF");
  expect((await folder.json("migrate", "--check")).code).toBe(0);
  await ui.undo();
  expect(work(folder)).toEqual(before);
});

test("the list of changes is diff's, also after a config, the vars or HEAD have changed", async () => {
  const folder = commented();
  commit(folder.root);
  const ui = await startUi(folder);
  const impacts = async () => {
    const { verdicts } = await ui.request("changes");
    expect(verdicts).toEqual((await folder.json("diff")).changes);
    return verdicts.filter(({ impact }) => impact !== "safe").map(({ model }) => model);
  };
  expect(await impacts()).toEqual([]);
  folder.edit(CONFIG, "[NAME]", "[NAME, PHONE]");
  expect(await impacts()).toEqual(["customer_s"]);
  commit(folder.root);
  expect(await impacts()).toEqual([]);
  folder.write({ "dbt_project.yml": `${folder.read("dbt_project.yml")}\nvars: { hash: sha }\n` });
  await vi.waitFor(async () => expect(await impacts()).toContain("customer_h"), 10_000);
});

test("a review says which uncommitted migration it replaces", async () => {
  const folder = commented();
  commit(folder.root);
  const ui = await startUi(folder);
  expect((await ui.edit(...PHONE, true)).migration.replaces).toEqual([]);
  const { migration } = await ui.preview("rename-model", { model: "customer_s", name: "client_s" });
  expect(migration.replaces).toEqual(["0001_customer_s"]);
});

test("an anchor in a stage shows before a review, and an edit that can do without that value does", async () => {
  const other = `  -   name: other_stg\r\n      model_type: stage\r\n      dbtvault_arguments: {source_model: shops, derived_columns: *shared}\r\n# The end.`;
  const folder = commented()
    .edit(CONFIG, "derived_columns: {", "derived_columns: &shared {")
    .edit(CONFIG, "# The end.", other);
  const ui = await startUi(folder);
  const anchor = { file: CONFIG, line: 9, message: expect.stringContaining("anchor") };
  expect((await ui.request("model?name=customer_s")).readOnly).toMatchObject([anchor]);
  const stage = await ui.request("model?name=customers_stg");
  expect(stage.readOnly).toMatchObject([anchor, anchor]);
  expect(stage.actions.map(({ action }) => action)).toEqual(["describe", "rename-model"]);
  const values = { model: "customer_s", name: "FULL_NAME" };
  const { fields } = await ui.request("form", { action: "rename-column", values });
  expect(fields.at(-1)).toMatchObject({ problem: expect.any(String), help: expect.stringContaining(`${CONFIG}:9`) });
  const source = await ui.edit("add-source", { model: "customer_h", table: "shops", "key 1": "SHOP_NO" });
  expect(added(source)).toMatch(/source_model: other_stg.*ID: SHOP_NO/s);
});
