import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../../scripts/lib/run.mjs";
import { Project, RECORDING_PACKAGE } from "./support/index.ts";

const SIGNATURES = {
  stage: "include_source_columns source_model hashed_columns derived_columns null_columns ranked_columns",
  hub: "src_pk src_nk src_extra_columns src_ldts src_source source_model",
  link: "src_pk src_fk src_extra_columns src_ldts src_source source_model",
  sat: "src_pk src_hashdiff src_payload src_extra_columns src_eff src_ldts src_source source_model",
};

/** Macros with the package's signatures, which print what they get. */
const MACROS = Object.entries(SIGNATURES).map(([name, signature]) => {
  const names = signature.split(" ");
  const values = names.map((argument) => `${argument} | default(none)`);
  return `{% macro ${name}(${names}) %}\n{{ tojson([${values}]) }}\n{% endmacro %}\n`;
});

const WRAPPED = "select * from (\n{{ automate_dv.stage(source_model='stg_readers') }}\n) s where {{ var('system') }}\n";
const SHARING_A_WRAPPER = { "models/crm/stg_crm.sql": WRAPPED, "models/erp/stg_erp.sql": WRAPPED };

it("dbt compiles imported models to what it compiled the hand-written ones to, under other vars too", async () => {
  const project = await Project.create({
    from: join(ROOT, "test/cases/import/constructs/input"),
    files: {
      ...RECORDING_PACKAGE,
      ...SHARING_A_WRAPPER,
      "dbt_packages/automate_dv/macros/macros.sql": MACROS.join(""),
    },
  });
  const compiled = async () => {
    await project.dbt("compile", "--no-partial-parse", "--vars", "{system: ERP, loaded_at: ARRIVED, payload: [NAME]}");
    return Object.values(project.readJson("target/manifest.json").nodes)
      .sort((a, b) => a.name.localeCompare(b.name))
      .map(({ name, compiled_code, depends_on, config: { apply_source_filter, meta, ...config } }) => ({
        name,
        sql: compiled_code
          .replace(/--.*|\/\*.*\*\//g, "")
          .replace(/\s+/g, " ")
          .trim(),
        parents: depends_on.nodes,
        // This version of the package reads its keys in either place.
        config: { ...config, meta: { apply_source_filter, ...meta } },
      }));
  };
  const before = await compiled();
  await project.gen("import");
  expect((await project.gen("sql", "--overwrite")).stdout).toContain("8 updated");
  expect(project.read("models/wrapper_1.dbtvault.yml")).toContain("{{ call }}");
  expect(await compiled()).toEqual(before);
  expect(before.find(({ name }) => name === "stg_readers").sql).toContain("!ERP-readers");
});
