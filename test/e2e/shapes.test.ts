// Shapes that work only through what dbtv-gen adds to them.
import { expect, test } from "vitest";
import { automateDv, boatFiles, datavault4dbt, modelOf } from "../support/boats.ts";
import { describeWith, Project } from "./support/index.ts";

describeWith({ postgres: true, packages: ["datavault4dbt"] }, "datavault4dbt's derived columns", () => {
  test("read the columns that they replace, and those of earlier steps", async () => {
    const stage = datavault4dbt.stage({
      missing_columns: { flag: "text" },
      derived_columns: {
        tonnage: { value: "cast(tonnage as numeric)", datatype: "numeric" },
        valid_from: "loaded_at",
        origin: "rsrc",
        ensign: "flag",
      },
    });
    const narrow = modelOf(
      "stg_narrow",
      "stage",
      stage.dbtvault_arguments,
    )({
      include_source_columns: false,
      derived_columns: { berth: ["harbour_no", "slot"] },
    });
    const sat = datavault4dbt.sat({ additional_columns: ["valid_from", "origin", "ensign"] });
    const files = {
      ...boatFiles(datavault4dbt, { stage, sat, hub: null, more: [narrow] }),
      "dbt_project.yml": "name: demo\nprofile: demo\nvars: { datavault4dbt.ldts_alias: loaded_at }\n",
    };
    const project = await Project.create({ adapter: "postgres", packages: ["datavault4dbt"], files });
    await project.gen("sql");
    await project.dbt("run");
    const sql =
      "select cast(tonnage * 2 as text), cast(valid_from = loaded_at as text), origin, ensign from sat_boat where rsrc = 'PORT' order by 1";
    expect(await project.database.query(sql)).toEqual([
      ["3.0", "true", "PORT", null],
      ["5.0", "true", "PORT", null],
    ]);
    expect(await project.database.query("select berth from stg_narrow where rsrc = 'PORT' order by 1")).toEqual([
      ["H1||1"],
      ["H1||2"],
    ]);
  });
});

describeWith({ postgres: true, packages: ["automate_dv", "dbt_utils"] }, "AutomateDV's loads in steps", () => {
  test("take their dates from a model that the macro does not read", async () => {
    const config = {
      materialized: "vault_insert_by_period",
      timestamp_field: "loaded_at",
      date_source_models: "raw_boats",
    };
    const files = boatFiles(automateDv, { hub: null, sat: automateDv.sat({}, { config }) });
    const project = await Project.create({ adapter: "postgres", packages: ["automate_dv", "dbt_utils"], files });
    await project.gen("sql");
    await project.dbt("run");
    expect(await project.database.query("select boat_name from sat_boat order by 1")).toEqual([["Gull"], ["Tern"]]);
  });
});
