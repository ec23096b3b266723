import { posix } from "node:path";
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
