import { load } from "js-yaml";
import { projectWithRaw } from "../../support/vault.ts";

export const REST = `src_nk="ID", src_ldts="LDTS", src_source="RSRC", source_model="raw"`;

/** The call of a hub with this key. */
export const hub = (key = `"HK"`) => `{{ automate_dv.hub(src_pk=${key}, ${REST}) }}`;

/** A stage whose derived columns are these lines of YAML. */
export const derived = (...lines) =>
  `{% set text %}\n${lines.join("\n")}\n{% endset %}{{ automate_dv.stage(source_model="raw", derived_columns=fromyaml(text)) }}`;

/** Imports one model, `m`. Gives its entry, or why it was left. */
export async function importOne(sql, files = {}) {
  const subject = projectWithRaw({ "models/m.sql": sql, ...files });
  const result = await subject.json("import");
  const { defaults, models } = result.imported.length > 0 ? load(subject.read("models/dbtvault.yml")).dbtvault : {};
  return {
    subject,
    result,
    defaults,
    entry: models?.at(-1),
    args: models?.at(-1).dbtvault_arguments,
    left: result.left[0],
  };
}

export const withPackage = (name, version) => ({
  dbt_packages: null,
  "packages.yml": `packages: [{ package: Datavault-UK/${name}, version: "${version}" }]`,
});

export const projectFile = (more) => ({ "dbt_project.yml": `name: demo\nprofile: demo\n${more}\n` });
