import { SourceText } from "../../base/diagnostics/place.ts";
import { mappingAt } from "../../base/value.ts";
import { PROJECT_FILE, type Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import { parseYaml } from "../../syntax/yaml/document.ts";
import { MARK } from "../../syntax/yaml/edit/marks.ts";
import type { MigratePlan } from "./plan.ts";

/** The project as it will be once a migration's files are written, with the texts of its edited configs. */
export function projectAfter(
  project: Project,
  { files }: MigratePlan,
): { project: Project; unsaved: Map<string, string> } {
  const unsaved = new Map(files.flatMap(({ kind, path, text }) => (kind === "shared" && text ? [[path, text]] : [])));
  const paths = new Set(project.files);
  for (const { kind, path, text } of files) {
    if (kind === "generated") paths.add(path);
    if (text === null) paths.delete(path);
  }
  const edited = unsaved.get(PROJECT_FILE);
  const data = edited && parseYaml(new SourceText(PROJECT_FILE, edited), { lenient: true }).value?.data;
  const settings = data ? mappingAt(data) : project.settings;
  return { project: { ...project, settings, files: [...paths].sort() }, unsaved };
}

/** Whether `docs` has written entries into the project's properties files. */
export function usesDocs({ root, files }: Project): boolean {
  return files.some((file) => /\.ya?ml$/i.test(file) && readText(root, file).value?.text.includes(MARK));
}
