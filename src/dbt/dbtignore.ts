import { posix } from "node:path";
import ignore from "ignore";
import type { Project } from "./project.ts";
import { isPropertiesPath } from "./properties.ts";

/** Those of dbtv-gen's own YAML files that dbt would read as properties files. */
export function filesThatDbtReads(project: Project, files: readonly string[]): string[] {
  return files.filter((file) => isPropertiesPath(project, file));
}

/** The `.dbtignore` lines that cover these files: by name where that is dbtv-gen's own, else by path. */
export function ignoreLinesFor(files: readonly string[]): string[] {
  const lineFor = (file: string) => {
    const [, dot, name] = /^(?:.*(\.))?((?:dbtvault|metadv)\.ya?ml)$/i.exec(posix.basename(file)) ?? [];
    return name ? `${dot ? "*." : ""}${name}` : file.replace(/[\\*?[\]]|^[!#]/g, "\\$&");
  };
  return [...new Set(files.map(lineFor))];
}

/** Tells the paths that a `.dbtignore` with this text hides from dbt. */
export function ignoredBy(text: string): (path: string) => boolean {
  const patterns = ignore({ ignorecase: false }).add(text);
  // Most such files name only YAML, and then thousands of models need no matching.
  const onlyYaml = text.split(/\r?\n/).every((line) => /^#|^\s*$|\.ya?ml\s*$/.test(line));
  return (path) => (!onlyYaml || /\.ya?ml/.test(path)) && ignore.isPathValid(path) && patterns.ignores(path);
}
