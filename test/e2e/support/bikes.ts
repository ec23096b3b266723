import { join } from "node:path";
import { ROOT } from "../../../scripts/lib/run.mjs";
import { Project } from "./project.ts";

export const NEEDS_DATAVAULT4DBT = { postgres: true, packages: ["datavault4dbt"] };

/** A copy of the vault that has every model type of datavault4dbt, on Postgres. */
export function bikes(): Promise<Project> {
  return Project.create({ ...NEEDS_DATAVAULT4DBT, adapter: "postgres", from: join(ROOT, "test/fixtures/bikes") });
}

/** Loads one of the three days. The day is a row and not a var, so dbt parses the project only once. */
export async function loadDay(project: Project, day: number) {
  await project.database.execute([
    "truncate table current_load",
    `insert into current_load values (date '2024-03-0${day}')`,
  ]);
  await project.dbt("run", "--threads", "2");
}

/** The rows of every table and view of the vault, stages aside. */
export async function vaultRows({ database }: Project) {
  const names = await database.query(
    "select table_name from information_schema.tables where table_schema = 'public' " +
      "and table_name ~ '(hub|lnk|sat|pit|ref|snap|dbtv)_' order by 1",
  );
  return database.tables(names.map(([name]) => name));
}
