import { load } from "js-yaml";
import { expect, test } from "vitest";
import { automateDv, boats, catalog, datavault4dbt } from "../../support/boats.ts";

async function entries(folder) {
  await folder.run("docs");
  return Object.fromEntries(load(folder.read("models/schema.yml")).models.map((model) => [model.name, model]));
}

const quoted = ({ columns }) => columns.filter(({ quote }) => quote).map(({ name }) => name);

test.each([
  ["postgres", ["HullID", "SLOT"]],
  ["snowflake", ["boat_no", "HullID"]],
  ["duckdb", []],
])("on %s, a catalog's name is quoted where its letter case needs it", async (adapter, expected) => {
  const files = catalog({ stg_boats: { boat_no: "text", HullID: "integer", SLOT: "integer" } });
  expect(quoted((await entries(boats(automateDv, { adapter, files }))).stg_boats)).toEqual(expected);
});

test("on T-SQL, reserved words are quoted in every test", async () => {
  const { hub, sat } = datavault4dbt;
  const folder = boats(datavault4dbt, {
    adapter: "sqlserver",
    hub: hub({ hashkey: "Key" }),
    sat: sat({ parent_hashkey: "Key", src_ma_key: "Plan" }, { model_type: "ma_sat_v0" }),
  });
  const { sat_boat: entry } = await entries(folder);
  expect(quoted(entry)).toEqual(["Key", "Plan"]);
  expect(entry.data_tests[0].dbtv_gen_unique_combination.arguments.combination_of_columns).toEqual([
    '"Key"',
    "ldts",
    '"Plan"',
  ]);
  expect(entry.columns[0].data_tests[1].relationships.arguments.field).toBe('"Key"');
  expect(Object.values((await folder.json("docs")).actions)).toEqual(["unchanged", "unchanged"]);
});

test("a sat with src_eff is tested on its key and load date, at the severity that a person gives", async () => {
  const folder = boats(automateDv, { sat: automateDv.sat({ src_eff: "valid_from" }) });
  await folder.run("docs");
  const [line, indent] = /^( +)- dbtv_gen_unique_combination:.*\n/m.exec(folder.read("models/schema.yml"));
  folder.edit("models/schema.yml", line, `${line}${indent}    config: { severity: warn }\n`);
  expect((await entries(folder)).sat_boat.data_tests[0].dbtv_gen_unique_combination).toEqual({
    arguments: { combination_of_columns: ["hk_boat", "loaded_at"] },
    config: { severity: "warn" },
  });
});
