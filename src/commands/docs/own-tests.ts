// The generic tests that dbt lacks. dbt_utils has some like them, but may not be installed.

import { posix } from "node:path";
import { isInside, type Project } from "../../dbt/project.ts";
import type { GeneratedFile } from "../../output/plan.ts";
import { renderTemplate } from "../../output/template.ts";

export const GRAIN_TEST = "dbtv_gen_unique_combination";
export const PERIOD_TEST = "dbtv_gen_periods_do_not_overlap";

/** Each has a template of its name in `templates/generic-tests/`. */
const OWN_TESTS = [GRAIN_TEST, PERIOD_TEST];

/** Where the project has a test already. A person may have moved it, and dbt refuses a second one. */
function filesOf(test: string, { files, paths }: Project): string[] {
  return files.filter((path) => path.endsWith(`/${test}.sql`) && isInside(path, [...paths.macros, ...paths.tests]));
}

export function ownTestPaths(project: Project): string[] {
  return OWN_TESTS.flatMap((test) => filesOf(test, project));
}

/** The files of the tests that `isUsed` picks. */
export function ownTestFiles(project: Project, source: string, isUsed: (test: string) => boolean): GeneratedFile[] {
  const { macros, tests } = project.paths;
  const folder = macros[0] ?? posix.join(tests[0] ?? "tests", "generic");
  return OWN_TESTS.filter(isUsed).map((test) => {
    const text = renderTemplate(`generic-tests/${test}`, {});
    const path = filesOf(test, project)[0] ?? posix.join(folder, `${test}.sql`);
    return { kind: "generated", path, text, source, command: "docs", comment: "jinja" };
  });
}
