import { nearMiss } from "../../../base/diagnostics/suggest.ts";
import { isMapping, type Value } from "../../../base/value.ts";
import { adaptersOf, runsOnlyOn } from "../../../dbt/adapters.ts";
import type { Project } from "../../../dbt/project.ts";
import { placeOfVar } from "../../../dbt/vars.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Finding, Rule } from "../../../vault/rule.ts";
import { HASH_FLAGS, HASH_TEXTS, textVarName, varName } from "../vars.ts";
import { knownVersion, NAME } from "../versions.ts";

const FLAGS = Object.keys(HASH_FLAGS).map(varName);
const TEXTS = Object.keys(HASH_TEXTS).map(varName);
const HASH_VARS = [varName("hash"), varName("hash_datatype"), ...FLAGS, ...TEXTS];
const CHANGES_HASHES = "In a loaded vault that can change every hash: see dbtv-gen rehash.";

export const invalidVar: Rule = {
  code: "invalid-var",
  *checkVault({ project }) {
    for (const [key, value] of Object.entries(project.vars)) {
      const found = wrongValue(key, value) ?? tooNew(key, value, project) ?? wrongName(key, project);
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

/** 1.x reads the texts of a hash under other names. One that repeats its default does no harm. */
function tooNew(key: string, value: Value, project: Project): Finding | undefined {
  const [name, usual] = Object.entries(HASH_TEXTS).find(([text]) => varName(text) === key) ?? [];
  if (name === undefined || value === usual) return undefined;
  if (!runsOnlyOn(project, (adapter) => textVarName(project, name, adapter) !== key)) return undefined;
  const read = textVarName(project, name, adaptersOf(project)[0] ?? "");
  if (read !== undefined && project.vars[read] === value) return undefined;
  return {
    message: `${NAME} ${knownVersion(project)} does not read the var ${key}, so it has no effect until 2.0.0.`,
    hint: read === undefined ? "Remove it." : `This version calls it ${read}. ${CHANGES_HASHES}`,
  };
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
      location: project.varsBlock.place.at(NAME, key).locateKey(),
    };
  }
}
