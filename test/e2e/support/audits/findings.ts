import { expect } from "vitest";
import type { Project } from "../project.ts";

export interface Finding {
  test: string;
  status: string;
  check_name: string;
  table_name: string;
  business_key: string;
  staged_value: string | null;
  stored_value: string | null;
  cause: string;
}

/** The status of each node of dbt's latest run, by name. */
export function statuses(project: Project): Record<string, string> {
  const { results } = project.readJson("target/run_results.json");
  return Object.fromEntries(results.map(({ unique_id, status }) => [unique_id.split(".")[2], status]));
}

/** Runs dbt, in which nothing may break, and gives the rows of the audits and guards that failed or warned. */
export async function findingsOf(project: Project, ...args: string[]): Promise<Finding[]> {
  if (project.has("target/run_results.json")) project.remove("target/run_results.json");
  const { stdout, stderr } = await project.tryDbt(...args);
  expect(project.has("target/run_results.json"), stdout + stderr).toBe(true);
  const { results } = project.readJson("target/run_results.json");
  const broken = results.filter(({ status }) => status === "error");
  expect(broken.map(({ unique_id, message }) => `${unique_id}: ${message}`)).toEqual([]);
  const failed = Object.entries(statuses(project)).filter(([, status]) => status === "fail" || status === "warn");
  const queries = failed.map(([name]) => project.read(`target/compiled/demo/tests/dbtv_gen/${name}.sql`));
  const tables = queries.length > 0 ? await project.database.execute(queries) : [];
  return tables.flatMap(({ columns, rows }, index) => {
    const [test, status] = failed[index];
    // A guard that only warns lets the load through, after which it may have nothing left to report.
    if (!test.startsWith("dbtv_caution_")) expect(rows, test).not.toEqual([]);
    return rows.map((row) => ({ test, status, ...Object.fromEntries(columns.map((name, i) => [name, row[i]])) }));
  });
}

/** What was found in the tables whose names start alike, as `check` for a failure and `check?` for a warning. */
export function checksIn(findings: readonly Finding[], prefix: string): string[] {
  const own = findings.filter(({ table_name }) => table_name.startsWith(`${prefix}_`));
  return [...new Set(own.map(({ check_name, status }) => check_name + (status === "warn" ? "?" : "")))].sort();
}
