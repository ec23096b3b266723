import { posix } from "node:path";
import type { Project } from "../dbt/project.ts";

/** The name of a folder that only dbtv-gen writes into, and that it removes once it is empty. */
export const OWN_FOLDER = "dbtv_gen";

export function auditFolder({ paths }: Project): string {
  return posix.join(paths.tests[0] ?? "tests", OWN_FOLDER);
}
