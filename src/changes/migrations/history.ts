import { posix } from "node:path";
import { Commit } from "../../dbt/git.ts";
import { isInside, type Project } from "../../dbt/project.ts";
import { type MigrationFile, migrationAt, migrationsOf, migrationText } from "./files.ts";
import type { Transition } from "./format.ts";

export interface Migration extends MigrationFile {
  /** Empty where the file cannot be read as a migration. */
  covers: readonly Transition[];
}

/** The project's migrations that a git ref does not have, in order. */
export function migrationsSince(project: Project, ref: string): Migration[] {
  const migrations = migrationsOf(project);
  if (migrations.length === 0) return [];
  const commit = Commit.open(project.root, ref, project.shellEnv).value;
  const paths = commit?.paths.filter((path) => isInside(path, [commit.folder])) ?? [];
  const known = new Set(paths.flatMap((path) => migrationAt(posix.normalize(path))?.name ?? []));
  return migrations
    .filter(({ name }) => !known.has(name))
    .map((file) => ({ ...file, covers: transitionsIn(migrationText(project, file)) }));
}

export function transitionsIn(text: string): Transition[] {
  const [, json = ""] = /\(\) %\}(.*)\{% endmacro %\}/s.exec(text) ?? [];
  try {
    const { covers } = JSON.parse(json);
    return Array.isArray(covers) ? covers : [];
  } catch {
    return [];
  }
}
