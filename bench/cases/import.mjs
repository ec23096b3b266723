import { equal } from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { dump, load } from "js-yaml";

const MODELS = 1000;

const configsIn = (project) =>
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

export default function (bench) {
  const project = bench.project(MODELS);
  for (const { file, models = [] } of configsIn(project)) {
    for (const model of models) writeFileSync(join(dirname(file), `${model.name}.sql`), handWritten(model));
    rmSync(file);
  }
  const { import: run } = bench.compare(`import, ${MODELS} models`, {
    project,
    contenders: { import: bench.gen("import") },
    verify: (copy) => equal(configsIn(copy).flatMap(({ models }) => models).length, MODELS),
  });
  bench.limit("seconds", run.seconds, 5);
}
