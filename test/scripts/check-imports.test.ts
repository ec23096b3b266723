import { expect, test } from "vitest";
import { folderWith, runScript } from "./support.ts";

const check = (files) => runScript("check-imports.mjs", folderWith(files));

test("accepts an import from a lower layer", () => {
  const result = check({ "cli/a.ts": 'import { b } from "../base/b.ts";', "base/b.ts": "" });
  expect(result).toEqual({ status: 0, lines: ["2 files import in the right direction."] });
});

test("refuses an import from a higher layer", () => {
  const result = check({ "cli/a.ts": "", "base/b.ts": 'import { a } from "../cli/a.ts";' });
  expect(result).toEqual({ status: 1, lines: ["base/b.ts imports cli/a.ts, which is not below it"] });
});

test("refuses a circle within a folder, whatever the kind of import", () => {
  const result = check({
    "base/a.ts": 'import type { B } from "./b.ts";',
    "base/b.ts": 'export { c } from "./c.ts";',
    "base/c.ts": 'await import("./a.ts");',
  });
  expect(result).toEqual({ status: 1, lines: ["a circle of imports: base/a.ts > base/b.ts > base/c.ts > base/a.ts"] });
});
