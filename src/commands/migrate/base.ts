import { diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import type { Differences } from "../../changes/difference.ts";
import { stateOf } from "../../changes/migrations/coverage.ts";
import { migrationsOf, repeatedNumbers } from "../../changes/migrations/files.ts";
import { type Migration, migrationsSince } from "../../changes/migrations/history.ts";
import { Commit } from "../../dbt/git.ts";
import type { Project } from "../../dbt/project.ts";

/** What a new migration starts from. */
export interface Base {
  ref: string;
  /** The migrations that no commit has yet. */
  uncommitted: readonly Migration[];
}

/** A committed migration is never replaced, so where there is one since `ref`, the new one starts at its commit. */
export function baseOf(project: Project, ref: string): Result<Base> {
  const repeated = repeatedNumbers(migrationsOf(project));
  if (repeated.length > 0) return { diagnostics: repeated };
  const open = (name: string) => Commit.open(project.root, name, project.shellEnv).value;
  if (open("MERGE_HEAD")) {
    const message = "A merge is under way, so it is unknown which changes and migrations are yours.";
    const hint = "Commit the merge, and then run dbtv-gen migrate with the name of the merged branch.";
    return { diagnostics: [diagnostic("cannot-migrate", message, undefined, hint)] };
  }
  const sinceRef = migrationsSince(project, ref);
  const sinceHead = new Set(migrationsSince(project, "HEAD").map(({ name }) => name));
  const committed = sinceRef.findLast(({ name }) => !sinceHead.has(name));
  const start = (committed && open(ref)?.lastChangeOf(committed.path)) ?? ref;
  return { value: { ref: start, uncommitted: sinceRef.filter(({ name }) => sinceHead.has(name)) }, diagnostics: [] };
}

/** The uncommitted migrations that a new one replaces. One whose change is already committed stays: targets need it. */
export function replaceable({ uncommitted }: Base, differences: Differences): Migration[] {
  const { vault } = differences.versions[0];
  const leadsToBase = ({ covers }: Migration) =>
    covers.length > 0 &&
    covers.every(({ model, after }) => {
      const found = vault.byName.get(model);
      return found !== undefined && stateOf(found, differences, "before") === after;
    });
  return uncommitted.slice(uncommitted.findLastIndex(leadsToBase) + 1);
}
