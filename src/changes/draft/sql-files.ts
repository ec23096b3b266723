// The models that a person or a draft wrote in SQL, such as the view in front of a stage.
import { cached } from "../../base/collections.ts";
import { contentsOf } from "../../dbt/contents.ts";
import type { Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { SharedFile } from "../../output/plan.ts";
import type { Relation } from "../../vault/table.ts";

export interface SqlFile {
  path: string;
  text: string;
  encoding: SharedFile["encoding"];
}

/** The project's models and seeds. */
export const nodeFilesOf = cached((project: Project) => contentsOf(project).nodeFiles());

const sqlPathsOf = cached((project: Project) => {
  const files = nodeFilesOf(project).filter(({ file }) => file.endsWith(".sql"));
  return new Map(files.map(({ name, file }) => [name, file]));
});

/** Undefined for a source, and for a model of a config. */
export function sqlFileOf({ project, vault }: Workspace, { name, source }: Relation): SqlFile | undefined {
  const path = source === undefined && !vault.byName.has(name) ? sqlPathsOf(project).get(name) : undefined;
  const saved = path === undefined ? undefined : readText(project.root, path).value;
  return path && saved ? { path, ...saved } : undefined;
}
