// The generic tests that dbt lacks. dbt_utils has some like them, but may not be installed.
import { posix } from "node:path";
import { isInside, type Project } from "../../dbt/project.ts";
import type { GeneratedFile } from "../../output/plan.ts";

export const GRAIN_TEST = "dbtv_gen_unique_combination";
export const PERIOD_TEST = "dbtv_gen_periods_do_not_overlap";

const MACROS = {
  [GRAIN_TEST]: `{#- Fails for each combination of values that more than one row has. -#}
{% test ${GRAIN_TEST}(model, combination_of_columns) %}

select {{ combination_of_columns | join(", ") }}, count(*) as n_records
from {{ model }}
group by {{ combination_of_columns | join(", ") }}
having count(*) > 1

{% endtest %}
`,
  [PERIOD_TEST]: `{#- Fails for each period that is empty, or that has not ended when the next one of its key starts. -#}
{% test ${PERIOD_TEST}(model, key_columns, from_column, to_column) %}

select * from (
    select
        {{ key_columns | join(", ") }}, {{ from_column }}, {{ to_column }},
        lead({{ from_column }}) over (partition by {{ key_columns | join(", ") }} order by {{ from_column }}) as next_from
    from {{ model }}
) as periods
where {{ to_column }} <= {{ from_column }}
    or {{ to_column }} > next_from
    or ({{ to_column }} is null and next_from is not null)

{% endtest %}
`,
};

/** Where the project has a test already. A person may have moved it, and dbt refuses a second one. */
function filesOf(test: string, { files, paths }: Project): string[] {
  return files.filter((path) => path.endsWith(`/${test}.sql`) && isInside(path, [...paths.macros, ...paths.tests]));
}

export function ownTestPaths(project: Project): string[] {
  return Object.keys(MACROS).flatMap((test) => filesOf(test, project));
}

/** The files of the tests that `isUsed` picks. */
export function ownTestFiles(project: Project, source: string, isUsed: (test: string) => boolean): GeneratedFile[] {
  const { macros, tests } = project.paths;
  const folder = macros[0] ?? posix.join(tests[0] ?? "tests", "generic");
  return Object.entries(MACROS)
    .filter(([test]) => isUsed(test))
    .map(([test, text]) => {
      const path = filesOf(test, project)[0] ?? posix.join(folder, `${test}.sql`);
      return { kind: "generated", path, text, source, command: "docs", comment: "jinja" };
    });
}
