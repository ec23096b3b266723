import { posix } from "node:path";
import { isInside, type Project } from "./project.ts";

/** Those of dbtv-gen's own YAML files that dbt would read as properties files. */
export function filesThatDbtReads(project: Project, files: readonly string[]): string[] {
  const isProperties = (file: string) =>
    /(?:^|\/)[^.#~/][^/]*\.ya?ml$/i.test(file) && isInside(file, project.paths.resources);
  return files.filter((file) => isProperties(file) && !project.ignores(file));
}

/** The `.dbtignore` lines that cover these files: by name where that is dbtv-gen's own, else by path. */
export function ignoreLinesFor(files: readonly string[]): string[] {
  const lineFor = (file: string) => {
    const [, dot, name] = /^(?:.*(\.))?((?:dbtvault|metadv)\.ya?ml)$/i.exec(posix.basename(file)) ?? [];
    return name ? `${dot ? "*." : ""}${name}` : file.replace(/[\\*?[\]]|^[!#]/g, "\\$&");
  };
  return [...new Set(files.map(lineFor))];
}
