import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { dump, load } from "js-yaml";

export const configsIn = (project) =>
  readdirSync(project, { recursive: true })
    .filter((path) => path.endsWith("dbtvault.yml"))
    .map((path) => ({ file: join(project, path), ...load(readFileSync(join(project, path), "utf8")).dbtvault }));

/** A model in the commonest hand-written form, which is also the dearest to read. */
function handWritten({ model_type: type, dbtvault_arguments: args }) {
  const given = Object.keys(args).map((name) => `${name}=metadata["${name}"]`);
  return `{{ config(materialized="${type === "stage" ? "view" : "incremental"}") }}

{%- set yaml_metadata -%}
${dump(args)}
{%- endset -%}

{% set metadata = fromyaml(yaml_metadata) %}

{{ automate_dv.${type}(${given.join(",\n    ")}) }}
`;
}

/** The benchmark's project with a hand-written file in place of each entry, and no config. */
export function handWrittenProject(bench, size) {
  const project = bench.project(size);
  for (const { file, models = [] } of configsIn(project)) {
    for (const model of models) writeFileSync(join(dirname(file), `${model.name}.sql`), handWritten(model));
    rmSync(file);
  }
  return project;
}
