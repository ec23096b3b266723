import { posix } from "node:path";
import { asList, isMapping, jsonOrNothing, type Mapping, mappingAt } from "../base/value.ts";
import type { Project } from "./project.ts";
import { readText } from "./read-text.ts";

export interface FailedTest {
  name: string;
  /** `error` is a test that could not run. */
  status: "fail" | "warn" | "error";
  rows?: number;
}

export function runResultsPath({ paths }: Project): string {
  return posix.join(paths.target, "run_results.json");
}

/** The tests that did not pass in dbt's last run. A file that is missing, or that dbt is still writing, has none. */
export function failedTests(project: Project): FailedTest[] {
  const text = readText(project.root, runResultsPath(project)).value?.text ?? "";
  const results = asList(mappingAt(jsonOrNothing(text)).results).filter(isMapping);
  return results.flatMap(({ unique_id: id, status, failures }: Mapping) => {
    const [kind, , ...name] = String(id).split(".");
    if (kind !== "test" || (status !== "fail" && status !== "warn" && status !== "error")) return [];
    return { name: name.join("."), status, rows: typeof failures === "number" ? failures : undefined };
  });
}
