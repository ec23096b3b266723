import { dump } from "js-yaml";
import { expect, test } from "vitest";
import { Project } from "./support/index.ts";
import { commitAll, migrate, runSteps } from "./support/migrating.ts";

const model = (name, model_type, dbtvault_arguments = {}) => ({ name, model_type, dbtvault_arguments });

const MODELS = [
  model("stg", "stage", {
    source_model: "raw",
    derived_columns: { src: "!CRM" },
    hashed_columns: { hk: "id", hd: { is_hashdiff: true, columns: ["city"] } },
  }),
  model("hub", "hub", { src_nk: "id" }),
  model("sat", "sat", { src_hashdiff: "hd", src_payload: "city" }),
  model("status", "status_sat"),
  model("dim", "dimension", { parent: "hub", history: true }),
  model("fact", "fact", { parent: "hub", dimensions: { hk: "dim" } }),
];

/** B is missing on the second day, and back on the third. */
const RAW = `select id, 'Oslo' as city, timestamp '2024-01-0{{ env_var("DAY") }}' as ldts
from (values ('A'), ('B')) as t(id)
where id = 'A' or {{ env_var("DAY") }} <> 2`;

test("migrate rehashes a status satellite and rebuilds the marts", async () => {
  const defaults = {
    package: "plain_sql",
    arguments: { src_pk: "hk", src_ldts: "ldts", src_source: "src", source_model: "stg" },
  };
  const project = await Project.create({
    files: { "models/raw.sql": RAW, "models/dbtvault.yml": dump({ dbtvault: { defaults, models: MODELS } }) },
  });
  const load = (day) => {
    project.env.DAY = day;
    return project.dbt("run");
  };
  const rows = async (sql) => (await project.database.query(sql)).map((row) => row.join(" ").trim()).sort();
  const periods = () => rows("select id, octet_length(hk), day(valid_from), day(valid_to) from dim");
  await project.gen("sql");
  await load("1");
  await load("2");
  commitAll(project);

  project.edit("dbt_project.yml", "profile: demo\n", "profile: demo\nvars: { hash: sha }\n");
  await runSteps(project, await migrate(project));
  expect(await periods()).toEqual(["A 32 1", "B 32 1 2"]);
  expect(await rows("select dim.id from fact join dim using (dim_key)")).toEqual(["A"]);

  await load("3");
  expect(await rows("select id, is_active, day(status.ldts) from status left join hub using (hk)")).toEqual([
    "A true 1",
    "B false 2",
    "B true 1",
    "B true 3",
  ]);
  expect(await periods()).toEqual(["A 32 1", "B 32 1 2", "B 32 3"]);
});
