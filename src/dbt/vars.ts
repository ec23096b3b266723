import type { Result } from "../base/diagnostics/diagnostic.ts";
import type { Place } from "../base/diagnostics/place.ts";
import { isMapping, type Mapping, mappingAt, mappingOf, own, type Value } from "../base/value.ts";
import type { YamlDocument } from "../syntax/yaml/document.ts";
import { isDbt2, mayReach } from "./dbt-version.ts";
import { PROJECT_FILE, type Project, type VarsBlock } from "./project.ts";
import { readDbtYaml } from "./read-yaml.ts";

export const VARS_FILE = "vars.yml";

/** The dbt that brought `vars.yml` and `.env`. */
export const VARS_FILE_SINCE = "1.12.0";

/** The vars as the project's version of dbt reads them. `vars.yml` counts only if `dbt_project.yml` has none. */
export function readVars(
  project: Pick<Project, "root" | "name" | "settings" | "place" | "dbt">,
): Result<Pick<Project, "vars" | "varsBlock">> {
  const inProjectFile = blockIn(PROJECT_FILE, { data: project.settings, place: project.place });
  const looksFurther = isEmpty(inProjectFile) && mayReach(project.dbt, VARS_FILE_SINCE);
  const { value: inVarsFile, diagnostics } = looksFurther ? readVarsFile(project.root) : { diagnostics: [] };
  if (!inVarsFile && diagnostics.length > 0) return { diagnostics };
  const varsBlock = inVarsFile ?? inProjectFile;
  const all = isDbt2(project.dbt) ? withWordsAsText(varsBlock.vars, varsBlock.place) : varsBlock.vars;
  // Vars under the project's own name take precedence over the global ones.
  const vars = { ...all, ...mappingAt(own(all, project.name)) };
  return { value: { vars, varsBlock }, diagnostics };
}

/** No value where the file is missing or has no vars. */
export function readVarsFile(root: string): Result<VarsBlock> {
  const { value: document, diagnostics } = readDbtYaml(root, VARS_FILE);
  const block = document && blockIn(VARS_FILE, document);
  return { value: block && !isEmpty(block) ? block : undefined, diagnostics };
}

export function placeOfVar({ varsBlock: { vars, place }, name }: Project, key: string): Place {
  return key in mappingAt(own(vars, name)) ? place.at(name, key) : place.at(key);
}

function blockIn(file: string, { data, place }: YamlDocument): VarsBlock {
  return { file, vars: mappingAt(mappingAt(data).vars), place: place.at("vars") };
}

function isEmpty({ vars }: VarsBlock): boolean {
  return Object.keys(vars).length === 0;
}

/** dbt 2 reads YAML 1.2, in which `yes`, `no`, `on` and `off` are text. */
function withWordsAsText(vars: Mapping, place: Place): Mapping {
  const read = (value: Value, at: Place): Value => {
    if (Array.isArray(value)) return value.map((item, index) => read(item, at.at(index)));
    if (isMapping(value)) return withWordsAsText(value, at);
    const typed = typeof value === "boolean" ? at.typed() : undefined;
    return typed !== undefined && /^(yes|no|on|off)$/i.test(typed) ? typed : value;
  };
  return mappingOf(new Map(Object.entries(vars).map(([key, value]) => [key, read(value, place.at(key))])));
}
