import { diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import type { Encoding } from "../base/encoding.ts";
import { field, itemsOf, parseTree, resolved, textOf, type YamlNode } from "../syntax/yaml/tree.ts";
import { isInside, type Project } from "./project.ts";
import { readText } from "./read-text.ts";

/** A YAML file that describes models, sources and the like to dbt, such as a `schema.yml`. */
export interface PropertiesFile {
  source: SourceText;
  encoding: Encoding;
}

export interface ModelEntry {
  name: string;
  node: YamlNode;
}

/** The YAML files that dbt reads as properties. */
export function propertiesPaths(project: Project): string[] {
  return project.files.filter((path) => isPropertiesPath(project, path));
}

export function isPropertiesPath(project: Project, path: string): boolean {
  return (
    /\.ya?ml$/i.test(path) &&
    !/(?:^|\/)[.#~][^/]*$/.test(path) &&
    isInside(path, project.paths.resources) &&
    !project.ignores(path)
  );
}

/** A file that does not exist gives neither a value nor a diagnostic. */
export function readProperties(project: Project, path: string): Result<PropertiesFile> {
  const { value, diagnostics } = readText(project.root, path);
  return { value: value && { source: new SourceText(path, value.text), encoding: value.encoding }, diagnostics };
}

/** The tree of a properties file, provided that its top and its `models` have the form that dbt asks for. */
export function parseProperties(source: SourceText): Result<YamlNode> {
  const result = parseTree(source);
  const root = result.value;
  if (!root || root.kind === "null") return result;
  const refuse = (node: YamlNode, what: string) => {
    const hint = 'It should have "models:" at the top, and under it one "- name: ..." for each model.';
    const message = `${source.file} is not a properties file that dbt can read: ${what}.`;
    return { diagnostics: [diagnostic("invalid-properties", message, source.locate(node.start), hint)] };
  };
  if (root.kind !== "mapping") return refuse(root, "it has no keys at the top");
  const models = field(root, "models");
  return !models || ["list", "null"].includes(resolved(models).kind) ? result : refuse(models, "models is not a list");
}

export function modelEntries(root: YamlNode): ModelEntry[] {
  return itemsOf(field(root, "models")).flatMap((node) => {
    const name = textOf(field(node, "name"));
    return name === undefined ? [] : [{ name, node }];
  });
}

/** The names of the SQL files of an entry with `versions`. */
export function versionFiles({ name, node }: ModelEntry): string[] {
  return itemsOf(field(node, "versions")).map(
    (version) => textOf(field(version, "defined_in")) ?? `${name}_v${textOf(field(version, "v"))}`,
  );
}
