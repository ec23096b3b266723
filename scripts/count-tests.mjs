// Prints one line of counts from vitest's JSON report.
import { readFileSync } from "node:fs";

const files = JSON.parse(readFileSync(process.argv[2], "utf8")).testResults;
const hasFailure = (file) => file.assertionResults.some(({ status }) => status === "failed");
const tests = files.flatMap((file) => file.assertionResults);
const count = (status) => tests.filter((test) => test.status === status).length;

// A file that does not load, or whose set-up throws, has no failed test of its own.
const brokenFiles = files.filter((file) => file.status === "failed" && !hasFailure(file)).length;
const skipped = tests.length - count("passed") - count("failed");
console.log(`${count("passed")} passed, ${count("failed") + brokenFiles} failed, ${skipped} skipped`);
