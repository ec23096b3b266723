// Prints what vitest's JSON reports say was not run, and then one line of counts.
// With FAIL_ON_SKIP=1 it exits 1 if a test was skipped.
import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";

/** A tier that failed before vitest started leaves no report. It counts as one broken file. */
function readReport(path) {
  if (existsSync(path)) return JSON.parse(readFileSync(path, "utf8")).testResults;
  console.log(`Not run: the tests that report to ${basename(path)}`);
  return [{ status: "failed", assertionResults: [] }];
}

const files = process.argv.slice(2).flatMap(readReport);
const hasFailure = (file) => file.assertionResults.some(({ status }) => status === "failed");
const tests = files.flatMap((file) => file.assertionResults.map((test) => ({ ...test, file: basename(file.name) })));
const count = (status) => tests.filter((test) => test.status === status).length;
const skipped = tests.filter(({ status }) => status !== "passed" && status !== "failed");

/** `describeWith` puts what a test lacks in its `meta`. */
function reasonsToSkip({ meta, file }) {
  return meta?.missing?.length > 0 ? meta.missing : [`${file} skipped them, or its set-up failed`];
}

for (const reason of new Set(skipped.flatMap(reasonsToSkip))) {
  const affected = skipped.filter((test) => reasonsToSkip(test).includes(reason));
  console.log(`Not run, ${affected.length} test(s): ${reason}`);
}
if (process.env.FAIL_ON_SKIP === "1" && skipped.length > 0) {
  console.log("Failed: FAIL_ON_SKIP=1 allows no skipped test");
  process.exitCode = 1;
}

// A file that does not load, or whose set-up throws, has no failed test of its own.
const brokenFiles = files.filter((file) => file.status === "failed" && !hasFailure(file)).length;
console.log(`${count("passed")} passed, ${count("failed") + brokenFiles} failed, ${skipped.length} skipped`);
