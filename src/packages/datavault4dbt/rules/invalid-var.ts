import { nearMiss } from "../../../base/diagnostics/suggest.ts";
import { isMapping, type Value } from "../../../base/value.ts";
import { placeOfVar } from "../../../dbt/model-config.ts";
import type { Project } from "../../../dbt/project.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Finding, Rule } from "../../../vault/rule.ts";
import { HASH_FLAGS, HASH_TEXTS, varName } from "../vars.ts";
import { NAME } from "../versions.ts";

const FLAGS = Object.keys(HASH_FLAGS).map(varName);
const TEXTS = Object.keys(HASH_TEXTS).map(varName);
const HASH_VARS = [varName("hash"), varName("hash_datatype"), ...FLAGS, ...TEXTS];
const CHANGES_HASHES = "In a loaded vault that can change every hash: see dbtv-gen rehash.";

export const invalidVar: Rule = {
  code: "invalid-var",
  *checkVault({ project }) {
    for (const [key, value] of Object.entries(project.vars)) {
      const found = wrongValue(key, value) ?? wrongName(key, project);
      if (found) yield { ...found, location: placeOfVar(project, key).locate() };
    }
    yield* outOfScope(project);
  },
};

function wrongValue(key: string, value: Value): Finding | undefined {
  const is = `The var ${key} is ${JSON.stringify(value)}`;
  if (FLAGS.includes(key) && typeof value === "string" && !hasJinja(value))
    return {
      message: `${is}, which is a string, and any string counts as true.`,
      hint: "Write true or false, without quotes.",
    };
  if (TEXTS.includes(key) && !hasJinja(String(value)) && (typeof value !== "string" || value.includes("'")))
    return { message: `${is}, which is not valid inside an SQL string.`, hint: "Use a value without an apostrophe." };
  return undefined;
}

/** Without the package's name in front, `hash` and the texts may be AutomateDV's. */
function wrongName(key: string, { vars }: Project): Finding | undefined {
  if (HASH_VARS.includes(key)) return undefined;
  const known = (names: readonly string[]) => names.map((name) => name.slice(NAME.length + 1));
  const meant = key.startsWith(varName(""))
    ? nearMiss(key.slice(NAME.length + 1), known(HASH_VARS))
    : known([...FLAGS, varName("hash_datatype")]).find((name) => name === key);
  if (meant === undefined || varName(meant) in vars) return undefined;
  return { message: `${NAME} reads no var ${key}.`, hint: `Did you mean ${varName(meant)}? ${CHANGES_HASHES}` };
}

/** dbt looks a var up for the package of the model, not for that of the macro. */
function* outOfScope(project: Project): Iterable<Finding> {
  const scoped = project.name === NAME ? undefined : project.vars[NAME];
  for (const key of isMapping(scoped) ? Object.keys(scoped) : []) {
    const meant = key.startsWith(varName("")) ? key : varName(key);
    if (meant in project.vars) continue;
    yield {
      message: `The var ${key} is nested under ${NAME}, where the project's models do not see it, so its default applies.`,
      hint: `Write it directly under vars, as ${meant}.${HASH_VARS.includes(meant) ? ` ${CHANGES_HASHES}` : ""}`,
      location: project.place.at("vars", NAME, key).locateKey(),
    };
  }
}
