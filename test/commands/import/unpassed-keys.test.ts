import { expect, test } from "vitest";
import { installed } from "../../support/boats.ts";
import { project } from "../../support/cli.ts";

const NOTE = "# The model's YAML also had multi_active_config, which the macro never got.";

test.each([
  ["{% set groups = m['multi_active_config'] %}", "", true],
  ["{% set a = m.get('multi_active_config') %}{% set groups = a %}", "", true],
  ["{% set groups = m['multi_active_config'] %}{% set groups = none %}", ", multi_active_config=groups", true],
  ["{% set a = m['multi_active_config'] %}{% set groups = a %}", ", multi_active_config=groups", false],
])("a key is noted unless the macro gets it: %s", async (statements, argument, isNoted) => {
  const folder = project({
    ...installed("datavault4dbt", "2.0.0"),
    "models/raw_boats.sql": "select 1",
    "models/stg_slots.sql": `{% set spec %}
hashed_columns: { hk_boat: boat_no }
multi_active_config: { multi_active_key: slot, main_hashkey_column: hk_boat }
{% endset %}{% set m = fromyaml(spec) %}${statements}
{{ datavault4dbt.stage(source_model='raw_boats', ldts='loaded_at', rsrc='!PORT', hashed_columns=m['hashed_columns']${argument}) }}`,
  });
  await folder.run("import");
  expect(folder.read("models/dbtvault.yml").includes(NOTE)).toBe(isNoted);
  expect(folder.read("models/dbtvault.yml").includes("multi_active_key")).toBe(!isNoted);
});
