import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, runScript } from "./support.ts";

const PASSED = { status: "passed", meta: {} };
const SKIPPED = { status: "skipped", meta: { missing: ["Postgres: install it"] } };

function count(assertionResults, variables) {
  const report = JSON.stringify({ testResults: [{ name: "a.test.ts", status: "passed", assertionResults }] });
  return runScript("count-tests.mjs", join(folderWith({ "tests.json": report }), "tests.json"), variables);
}

test("names what did not run before the counts, and passes under CI=true", () => {
  expect(count([PASSED, SKIPPED, SKIPPED, { status: "skipped" }], { CI: "true", FAIL_ON_SKIP: "" })).toEqual({
    status: 0,
    lines: [
      "Not run, 2 test(s): Postgres: install it",
      "Not run, 1 test(s): a.test.ts skipped them, or its set-up failed",
      "1 passed, 0 failed, 3 skipped",
    ],
  });
});

test("FAIL_ON_SKIP=1 fails only a run with a skipped test, and the counts stay last", () => {
  const { status, lines } = count([PASSED, SKIPPED], { FAIL_ON_SKIP: "1" });
  expect([status, lines.at(-1)]).toEqual([1, "1 passed, 0 failed, 1 skipped"]);
  expect(count([PASSED], { FAIL_ON_SKIP: "1" })).toEqual({ status: 0, lines: ["1 passed, 0 failed, 0 skipped"] });
});
