import { suggestFrom } from "../../../base/diagnostics/suggest.ts";
import { isMapping, type Value } from "../../../base/value.ts";
import { compareVersions } from "../../../base/version.ts";
import { runsOnlyOn } from "../../../dbt/adapters.ts";
import type { Project } from "../../../dbt/project.ts";
import { placeOfVar } from "../../../dbt/vars.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Finding, Rule } from "../../../vault/rule.ts";
import { versionOf } from "../versions.ts";

type Problem = [what: string, hint: string] | false;
type Check = (value: Value, project: Project, version: string) => Problem;

const oneOf = (value: Value, allowed: string[], effect: string): Problem =>
  !allowed.includes(String(value).toLowerCase()) && [effect, suggestFrom(String(value), allowed)];

const tooNew = (version: string, since: string): Problem =>
  compareVersions(version, since) < 0 && [`which version ${version} does not know`, `Upgrade to ${since} or later.`];

const flag =
  (since: string): Check =>
  (value, _, version) =>
    typeof value === "string"
      ? ["which is a string, and any string counts as true", "Write true or false, without quotes."]
      : Boolean(value) && tooNew(version, since);

const text: Check = (value) =>
  (typeof value === "object" || String(value).includes("'")) && [
    "which is not valid inside an SQL string",
    "Use a value without an apostrophe.",
  ];

const CHECKS: Record<string, Check> = {
  hash: (value, project, version) => {
    if (String(value).toLowerCase() !== "sha1")
      return oneOf(value, ["md5", "sha", "sha1"], "so every hash falls back to MD5");
    const onPostgres = runsOnlyOn(project, (adapter) => adapter === "postgres");
    return (
      tooNew(version, "0.10.2") ||
      (onPostgres && ["which falls back to MD5 on Postgres", "Write md5, which changes no hash."])
    );
  },
  hash_content_casing: (value) => oneOf(value, ["upper", "disabled"], "so every stage will fail"),
  enable_ghost_records: flag("0.9.1"),
  enable_native_hashes: flag("0.11.0"),
  concat_string: text,
  null_placeholder_string: text,
  system_record_value: text,
  null_key_required: text,
  null_key_optional: text,
  max_datetime: (value) =>
    !/^\d{4}-(0\d|1[0-2])-([0-2]\d|3[01])/.test(String(value)) && [
      "which is not a date",
      "Write it as 9999-12-31 23:59:59.999.",
    ],
};

export const invalidVar: Rule = {
  code: "invalid-var",
  *checkVault({ project, models }) {
    const name = models[0]?.package ?? "";
    for (const [key, check] of Object.entries(CHECKS)) {
      const value = project.vars[key];
      const problem =
        value !== undefined && !hasJinja(String(value)) && check(value, project, versionOf(project, name));
      if (problem)
        yield {
          message: `The var ${key} is ${JSON.stringify(value)}, ${problem[0]}.`,
          hint: problem[1],
          location: placeOfVar(project, key).locate(),
        };
    }
    yield* outOfScope(project, name);
  },
};

/** dbt looks a var up for the package of the model, not for that of the macro. */
function* outOfScope(project: Project, name: string): Iterable<Finding> {
  const scoped = name === project.name ? undefined : project.vars[name];
  for (const key of isMapping(scoped) ? Object.keys(scoped) : []) {
    if (!Object.hasOwn(CHECKS, key) || key in project.vars) continue;
    yield {
      message: `The var ${key} is nested under ${name}, where the project's models do not see it, so its default applies.`,
      hint: "Move it directly under vars. In a loaded vault that can change every hash.",
      location: project.varsBlock.place.at(name, key).locateKey(),
    };
  }
}
