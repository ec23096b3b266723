// What only the real packages show: their ghost records, their hash macros and their settings.
import { dump } from "js-yaml";
import { expect, it } from "vitest";
import { checksIn, findingsOf } from "./support/audits/findings.ts";
import { describeWith, Project } from "./support/index.ts";

const packages = ["automate_dv", "dbt_utils", "datavault4dbt"];
const VARS = "vars: { datavault4dbt.hashdiff_input_case_sensitive: true }\n";
const RAW = `select 'C1' as id, 'T1' as tenant, 'Oslo' as city, '{{ "aB" if env_var("LOAD") == "1" else "Ab" }}' as note,
  'CRM' as origin, timestamp '2024-01-0{{ env_var("LOAD") }}' as loaded_at`;

function config(load: number) {
  const key = load > 1 ? ["tenant", "id"] : "id";
  const model = (name: string, model_type: string, dbtvault_arguments: object, from = "datavault4dbt") => ({
    name,
    model_type,
    dbtvault_arguments,
    options: { package: from },
  });
  const stage = { source_model: "raw", ldts: "loaded_at", rsrc: "!SYSTEM" };
  const hd = { is_hashdiff: true, columns: ["city"] };
  const hub = { src_pk: "hk_a", src_nk: "id", src_ldts: "loaded_at", src_source: "origin", source_model: "a_stg" };
  const models = [
    model("a_stg", "stage", { source_model: "raw", hashed_columns: { hk_a: key } }, "automate_dv"),
    model("a_hub", "hub", hub, "automate_dv"),
    model("d_stg", "stage", { ...stage, hashed_columns: { hk_d: key } }),
    model("d_hub", "hub", { hashkey: "hk_d", business_keys: "id", source_models: "d_stg" }),
    model("s_stg", "stage", { ...stage, hashed_columns: { hk_s: "id", hd } }),
    model("s_sat", "sat_v0", {
      parent_hashkey: "hk_s",
      src_hashdiff: "hd",
      src_payload: ["city", "note"],
      source_model: "s_stg",
    }),
  ];
  return { "models/dbtvault.yml": dump({ dbtvault: { defaults: { audit: "error" }, models } }, { noRefs: true }) };
}

describeWith({ postgres: true, packages }, "audits and guards with the real packages", () => {
  it("stop a key that gains a part, and find a lost change of letter case in a source named SYSTEM", async () => {
    const project = await Project.create({ adapter: "postgres", packages, files: { "models/raw.sql": RAW } });
    project.write({ "dbt_project.yml": project.read("dbt_project.yml") + VARS });
    const found = [];
    for (const load of [1, 2]) {
      project.env.LOAD = String(load);
      project.write(config(load));
      await project.gen("sql");
      const findings = await findingsOf(project, "build");
      found.push(["a", "d", "s"].map((vault) => checksIn(findings, vault)));
    }
    expect(found).toEqual([
      [[], [], []],
      [["changed-key"], ["changed-key"], ["wrong-value"]],
    ]);
  });
});
