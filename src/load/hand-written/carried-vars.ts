import { posix } from "node:path";
import { isMapping, type Mapping, own } from "../../base/value.ts";
import { blocksFor } from "../../dbt/model-config.ts";
import type { Project } from "../../dbt/project.ts";
import { holdsJinja } from "../../syntax/jinja/search.ts";
import type { Meaning } from "./read-model.ts";
import { Live, type Term, template, termOf } from "./term.ts";

/**
 * Old projects keep each model's arguments in `dbt_project.yml`, as vars of that one model. Such a var is replaced by
 * its value, unless it holds Jinja, is a var of the whole project too, or is read by the SQL around the call.
 */
export function withCarriedVars(meaning: Meaning, path: string, project: Project): Meaning {
  const vars = varsOfModel(path, project);
  if (!vars) return meaning;
  const sql = template(meaning.sql.filter((piece) => typeof piece !== "string"));
  const carried = (term: Term): Term => {
    const name = term instanceof Live ? term.facts.variable : undefined;
    if (name === undefined || own(project.vars, name) !== undefined) return term;
    const value = own(vars, name);
    const isRead = [`'${name}'`, `"${name}"`].some((quoted) => sql.includes(quoted));
    return value === undefined || value === null || isRead || holdsJinja(value) ? term : termOf(value);
  };
  return { ...meaning, arguments: new Map([...meaning.arguments].map(([name, term]) => [name, carried(term)])) };
}

function varsOfModel(path: string, project: Project): Mapping | undefined {
  const { path: steps, block } = blocksFor(project, path).at(-1) ?? {};
  const vars = steps?.at(-1) === posix.parse(path).name ? (own(block, "+vars") ?? own(block, "vars")) : undefined;
  return isMapping(vars) ? vars : undefined;
}
