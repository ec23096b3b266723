import { posix } from "node:path";
import { isInside, type Project } from "../../dbt/project.ts";
import type { GeneratedFile } from "../../output/plan.ts";

/** dbt has no test of several columns, and dbt_utils may not be installed. */
export const GRAIN_TEST = "dbtv_gen_unique_combination";

const FILE_NAME = `${GRAIN_TEST}.sql`;

const MACRO = `{#- Fails for each combination of values that more than one row has. -#}
{% test ${GRAIN_TEST}(model, combination_of_columns) %}

select {{ combination_of_columns | join(", ") }}, count(*) as n_records
from {{ model }}
group by {{ combination_of_columns | join(", ") }}
having count(*) > 1

{% endtest %}
`;

/** Where the project has the test already. A person may have moved it, and dbt refuses a second one. */
export function grainTestFiles({ files, paths }: Project): string[] {
  return files.filter((path) => path.endsWith(`/${FILE_NAME}`) && isInside(path, [...paths.macros, ...paths.tests]));
}

export function grainTestFile(project: Project, source: string): GeneratedFile {
  const { macros, tests } = project.paths;
  const folder = macros[0] ?? posix.join(tests[0] ?? "tests", "generic");
  const path = grainTestFiles(project)[0] ?? posix.join(folder, FILE_NAME);
  return { kind: "generated", path, text: MACRO, source, command: "docs", comment: "jinja" };
}
