// What the commands make of status satellites, dimensions and facts. test/e2e/marts*.test.ts checks their rows.
import { load } from "js-yaml";
import { describe, expect, test } from "vitest";
import { ColumnLineage } from "../../../src/commands/diagram/column-lineage.ts";
import { knownColumns } from "../../../src/load/known-columns.ts";
import { loadWorkspace } from "../../../src/load/load.ts";
import { compare } from "../../commands/diff/support.ts";
import { project } from "../../support/cli.ts";

const model = (name, model_type, dbtvault_arguments, rest = {}) => ({ name, model_type, dbtvault_arguments, ...rest });
const hashdiff = (...columns) => ({ is_hashdiff: true, columns });
const sat = (name, src_pk, src_payload, rest = {}) =>
  model(name, "sat", { src_pk, src_hashdiff: `${name}_HD`, src_payload, source_model: "stg" }, rest);

const VAULT = [
  model("stg", "stage", {
    source_model: "raw",
    derived_columns: { SRC: "!SHOP" },
    hashed_columns: {
      CUSTOMER_HK: "ID",
      PAYER_HK: "PAYER",
      SALE_HK: ["ID", "PAYER"],
      sat_crm_HD: hashdiff("NAME", "CITY"),
      sat_web_HD: hashdiff("EMAIL"),
      sat_sale_HD: hashdiff("AMOUNT", "SOLD_ON"),
      PHONE_HD: hashdiff("KIND", "PHONE"),
    },
  }),
  model("hub", "hub", { src_pk: "CUSTOMER_HK", src_nk: "ID", source_model: "stg" }),
  model(
    "lnk",
    "link",
    { src_pk: "SALE_HK", src_fk: ["CUSTOMER_HK", "PAYER_HK"], source_model: "stg" },
    { columns: { PAYER_HK: { references: "hub" } } },
  ),
  sat("sat_crm", "CUSTOMER_HK", ["NAME", "CITY"], { columns: { CITY: { description: "Where they live." } } }),
  sat("sat_web", "CUSTOMER_HK", ["EMAIL"]),
  sat("sat_sale", "SALE_HK", ["AMOUNT", "SOLD_ON"]),
];
const PHONES = model("ma_sat_phone", "ma_sat", {
  src_pk: "CUSTOMER_HK",
  src_cdk: "KIND",
  src_hashdiff: "PHONE_HD",
  src_payload: "PHONE",
  source_model: "stg",
});

const dimension = (args = {}, name = "dim") => model(name, "dimension", { parent: "hub", ...args });
const fact = (args = {}) => model("fact", "fact", { parent: "lnk", dimensions: { CUSTOMER_HK: "dim" }, ...args });
const status = (args = {}) => model("status", "status_sat", { src_pk: "CUSTOMER_HK", source_model: "stg", ...args });

function star(models, files = {}, vault = VAULT) {
  const defaults = { arguments: { src_ldts: "LDTS", src_source: "SRC" } };
  const config = JSON.stringify({ dbtvault: { defaults, models: [...vault, ...models] } }, null, 1);
  return project({ "models/raw.sql": "select 1", "models/dbtvault.yml": config, ...files });
}

const workspaceOf = async ({ root }) => (await loadWorkspace({ cwd: root, env: {} })).value;

async function columnsOf(folder, name) {
  const { table } = (await workspaceOf(folder)).vault.byName.get(name);
  return table.columns.map((column) => column.name).join(" ");
}

describe("columns", () => {
  test.each([
    [{}, "dim_key CUSTOMER_HK ID NAME CITY EMAIL"],
    [{ history: true, satellites: "sat_web" }, "dim_key CUSTOMER_HK ID EMAIL valid_from valid_to is_current"],
    [{ columns: ["email", "sat_crm.LDTS"], rename: { ID: "NO" } }, "dim_key CUSTOMER_HK NO EMAIL LDTS"],
    [
      { exclude_columns: ["NAME", "CUSTOMER_HK"], rename: { "sat_crm.CITY": "TOWN" } },
      "dim_key CUSTOMER_HK ID TOWN EMAIL",
    ],
  ])("of a dimension with %j", async (args, expected) => {
    expect(await columnsOf(star([dimension(args)]), "dim")).toBe(expected);
  });

  test("a dimension that is used twice gets its roles", async () => {
    const folder = star([fact({ dimensions: { CUSTOMER_HK: "dim", PAYER_HK: "dim" } }), dimension()]);
    expect(await columnsOf(folder, "fact")).toBe(
      "SALE_HK CUSTOMER_HK PAYER_HK AMOUNT SOLD_ON customer_dim_key payer_dim_key",
    );
    expect((await folder.json("sql")).codes).toEqual([]);
  });

  test("a mart reads a mart", async () => {
    const folder = star([dimension({ parent: "dim", columns: "CITY" }, "dim_city"), dimension({ history: true })]);
    expect(await columnsOf(folder, "dim_city")).toBe("dim_city_key dim_key CUSTOMER_HK ID CITY");
  });
});

test.each([
  ["invalid-mart", "Did you mean hub?", [dimension({ parent: "hubs" })]],
  ["invalid-mart", "its parent sat_crm is a sat", [dimension({ parent: "sat_crm" })]],
  ["invalid-mart", "sat_sale is a satellite of lnk", [dimension({ satellites: ["sat_sale"] })]],
  ["invalid-mart", "Did you mean CITY?", [dimension({ columns: ["CITI"] })]],
  ["invalid-mart", "would multiply the rows", [PHONES, dimension({ satellites: ["ma_sat_phone"] })]],
  ["invalid-mart", "hub is a hub, not a dimension", [fact({ dimensions: { CUSTOMER_HK: "hub" } })]],
  ["invalid-mart", "Did you mean SOLD_ON?", [dimension(), fact({ at: "SOLD_AN" })]],
  ["invalid-mart", "SALE_HK, which is a hash key", [dimension(), fact({ at: "SALE_HK" })]],
  ["invalid-mart", "PAYER_HK, which is a hash key", [dimension(), fact({ at: "PAYER_HK" })]],
  ["invalid-mart", "remove it here too. Otherwise", [dimension({ columns: ["IP"] })]],
  [
    "invalid-mart",
    "sat_phone no longer loads FAX",
    [
      model(
        "sat_phone",
        "sat",
        { src_pk: "CUSTOMER_HK", src_hashdiff: "PHONE_HD", src_payload: ["KIND", "PHONE"], source_model: "stg" },
        { columns: { FAX: { kept: true } } },
      ),
      dimension({ columns: ["FAX"] }),
    ],
  ],
  ["column-clash", "one name, valid_from", [dimension({ history: true, rename: { CITY: "valid_from" } })]],
  ["unescaped-name", "plain name under rename", [dimension({ rename: { CITY: "order" } })]],
  ["invalid-mart", "depends on itself", [dimension({ parent: "other" }), dimension({ parent: "dim" }, "other")]],
  ["invalid-mart", "holds Jinja", [dimension({ parent: "{{ env_var('HUB') }}" })]],
  ["invalid-mart", "Add src_delete_flag", [status({ delete_values: "D" })]],
  ["column-clash", "rename: { sat_web.EMAIL: WEB_EMAIL }", [dimension({ rename: { NAME: "email" } }), fact()]],
  ["column-clash", "the one that it adds", [dimension({ history: true, rename: { CITY: "VALID_TO" } })]],
  ["satellite-left-out", "ma_sat_phone", [PHONES, dimension()]],
  ["wrong-dimension", "leads to lnk", [dimension(), fact({ dimensions: { SALE_HK: "dim" } })]],
])("%s: %s", async (code, text, models) => {
  const { diagnostics, codes } = await star(models).json("validate");
  expect(codes).toEqual([code]);
  const [{ message, hint, line }] = diagnostics;
  expect(`${message} ${hint}`).toContain(text);
  expect(line).toBeGreaterThan(100);
});

test("a warehouse without a dialect is refused", async () => {
  const profiles = { "profiles.yml": "demo: { outputs: { dev: { type: sqlserver } } }" };
  const { diagnostics } = await star([dimension()], profiles).json("validate");
  expect(diagnostics.map(({ message }) => message).join()).toContain("dbt will refuse dim on sqlserver");
});

test("a folder that is incremental does not make a dimension append its rows", async () => {
  const folder = star([dimension()], {
    "dbt_project.yml": "name: demo\nmodels: { demo: { +materialized: incremental } }",
  });
  await folder.run("sql");
  expect(folder.read("models/dim.sql")).toContain('config(materialized="table")');
});

describe("beside hand-written models", () => {
  const technical = 'src_ldts="LDTS", src_source="SRC", source_model="stg"';
  const files = {
    "models/hub.sql": `{{ automate_dv.hub(src_pk="CUSTOMER_HK", src_nk="ID", ${technical}) }}`,
    "models/sat_web.sql": `{% set payload = ["EMAIL"] %}{{ automate_dv.sat(src_pk="CUSTOMER_HK", src_hashdiff="sat_web_HD", src_payload=payload, ${technical}) }}`,
    "models/web.yml": "models: [{ name: sat_web, columns: [{ name: email, description: Where to write. }] }]",
  };
  const rest = VAULT.filter(({ name }) => name !== "hub" && name !== "sat_web");

  test("a dimension finds them, and docs carries their descriptions over", async () => {
    const folder = star([status(), dimension({ history: true })], files, rest);
    expect(await columnsOf(folder, "dim")).toBe(
      "dim_key CUSTOMER_HK ID NAME CITY EMAIL valid_from valid_to is_current",
    );
    expect((await folder.json("sql")).codes).toEqual([]);
    expect(folder.read("models/dim.sql")).toContain('ref("status")');
    await folder.run("docs");
    const entry = (name) => load(folder.read("models/schema.yml")).models.find((found) => found.name === name);
    expect(entry("dim").columns.find(({ name }) => name === "EMAIL").description).toBe("Where to write.");
    expect(JSON.stringify(entry("status"))).toContain("ref('hub')");
  });

  test("one that cannot be read is not left out in silence", async () => {
    const unread = { "models/sat_web.sql": `{% macro x() %}{% endmacro %}${files["models/sat_web.sql"]}` };
    expect((await star([dimension()], { ...files, ...unread }, rest).json("validate")).codes).toEqual([
      "unread-satellite",
      "history-not-kept",
    ]);
  });
});

test("docs tests grains, keys and periods, and carries descriptions over", async () => {
  const folder = star([dimension({ history: true, rename: { CITY: "TOWN" } }), fact()]);
  await folder.run("docs");
  const [dim, sale] = ["dim", "fact"].map((name) =>
    load(folder.read("models/schema.yml")).models.find((found) => found.name === name),
  );
  const columnOf = (entry, name) => entry.columns.find((found) => found.name === name);
  expect(dim.data_tests).toEqual([
    { dbtv_gen_unique_combination: { arguments: { combination_of_columns: ["CUSTOMER_HK", "valid_from"] } } },
    {
      dbtv_gen_periods_do_not_overlap: {
        arguments: { key_columns: ["CUSTOMER_HK"], from_column: "valid_from", to_column: "valid_to" },
      },
    },
  ]);
  expect(columnOf(dim, "dim_key").data_tests).toEqual(["not_null", "unique"]);
  expect(columnOf(dim, "TOWN").description).toBe("Where they live.");
  expect(columnOf(sale, "dim_key").data_tests[0].relationships.arguments).toEqual({
    to: "ref('dim')",
    field: "dim_key",
  });
  expect(folder.has("macros/dbtv_gen_periods_do_not_overlap.sql")).toBe(true);
  expect((await folder.run("docs", "--check")).code).toBe(0);
});

test("lineage leads from the star back to the source", async () => {
  const workspace = await workspaceOf(star([dimension({ rename: { CITY: "TOWN" } }), fact()]));
  const lineage = new ColumnLineage(workspace.vault, knownColumns(workspace));
  const way = (step) => {
    const { relation, column, from } = lineage.steps[step];
    return [`${relation}.${column}`, ...(from.length > 0 ? way(from[0]) : [])];
  };
  expect(way(lineage.stepOf({ name: "dim" }, "TOWN"))).toEqual(["dim.TOWN", "sat_crm.CITY", "stg.CITY", "raw.CITY"]);
  expect(way(lineage.stepOf({ name: "fact" }, "dim_key")).join(" ")).toBe(
    "fact.dim_key dim.dim_key hub.CUSTOMER_HK stg.CUSTOMER_HK raw.ID",
  );
});

describe("diff", () => {
  const changed = (before, after) => compare(star(before).root, star(after).root);

  test("a changed mart is rebuilt", async () => {
    const { verdicts, said } = await changed(
      [dimension(), fact()],
      [dimension({ history: true }), fact({ at: "SOLD_ON" })],
    );
    expect(verdicts).toEqual({});
    expect(said("dim")).toContain("It gains valid_from");
    expect(said("fact")).toContain("the next run rebuilds it");
  });

  test("a status satellite holds history", async () => {
    expect((await changed([status({ src_delete_flag: "GONE" })], [status()])).verdicts).toEqual({ status: "breaking" });
    expect((await changed([status()], [])).verdicts).toEqual({ status: "breaking" });
  });
});

test("a dimensional fact over a source with load dates gets a warning", async () => {
  const metadv = (loadDate) => `metadv:
  package: dimensional
  targets:
    - { name: a, description: A }
    - { name: b, description: B }
    - { name: a_b, type: relation, entities: [a, b] }
  sources:
    - name: raw
      ${loadDate}
      columns:
        - { name: a_no, target: [{ target_name: a }, { target_name: a_b, entity_name: a }] }
        - { name: b_no, target: [{ target_name: b }, { target_name: a_b, entity_name: b }] }`;
  const codesOf = async (text) =>
    (
      await project({ "models/raw.sql": "select 1", ".dbtignore": "metadv.yml", "models/metadv.yml": text }).json(
        "validate",
      )
    ).codes;
  expect(await codesOf(metadv("load_date: loaded_at"))).toEqual(["fact-counts-versions"]);
  expect(await codesOf(metadv(""))).toEqual([]);
});
