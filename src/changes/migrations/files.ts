import { posix } from "node:path";
import { cached, groupBy } from "../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { isInside, type Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";

const FOLDER = "dbtv_migrations";
const FILE = /(?:^|\/)dbtv_migrations\/((\d+)_\w+)\.sql$/;

export interface MigrationFile {
  path: string;
  /** Such as `0001_sat_customer`. Its macro is `dbtv_migration_` and this. */
  name: string;
  number: number;
}

export function migrationAt(path: string): MigrationFile | undefined {
  const [, name, number] = FILE.exec(path) ?? [];
  return name === undefined ? undefined : { path, name, number: Number(number) };
}

/** A project's migrations, in order. */
export const migrationsOf = cached(({ files, paths }: Project): MigrationFile[] =>
  files
    .filter((path) => path.includes(FOLDER) && isInside(path, paths.macros))
    .flatMap((path) => migrationAt(path) ?? [])
    .sort((a, b) => a.number - b.number),
);

/** The next migration, in the folder of the others. */
export function newMigration(project: Project, earlier: readonly MigrationFile[], subject: string): MigrationFile {
  const last = earlier.at(-1);
  const number = (last?.number ?? 0) + 1;
  const name = `${String(number).padStart(4, "0")}_${subject.toLowerCase().replace(/\W+/g, "_").slice(0, 60)}`;
  const folder = last ? posix.dirname(last.path) : posix.join(project.paths.macros[0] ?? "macros", FOLDER);
  return { path: posix.join(folder, `${name}.sql`), name, number };
}

export function migrationText(project: Project, { path }: MigrationFile): string {
  return readText(project.root, path).value?.text ?? "";
}

export function repeatedNumbers(migrations: readonly MigrationFile[]): Diagnostic[] {
  return [...groupBy(migrations, ({ number }) => number).values()].flatMap(([first, second]) => {
    if (!first || !second) return [];
    const message = `The migrations ${first.name} and ${second.name} have one number, so their order is unknown.`;
    const hint =
      "Delete the one that no shared target has applied, and write it again with dbtv-gen migrate REF, where REF is the branch that has the other.";
    return diagnostic("duplicate-migration", message, { file: second.path }, hint);
  });
}
