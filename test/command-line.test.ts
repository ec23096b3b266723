import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMANDS } from "../src/cli/commands.ts";
import { Folder, filesIn, REPOSITORY } from "./support/cli.ts";

const manual = Object.entries(filesIn(join(REPOSITORY, "docs")))
  .filter(([path]) => path.endsWith(".md"))
  .map(([, text]) => text)
  .join("");

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync(join(REPOSITORY, "package.json"), "utf8"));
  expect((await new Folder({ "package.json": '{ "version": "9.9.9" }' }).run("--version")).stdout).toBe(`${version}\n`);
});

test.each(COMMANDS)("$usage has help with examples, and the manual has its flags", async ({ usage, flags }) => {
  const { code, stdout } = await new Folder().run(usage.split(" ")[0], "--help");
  expect([code, stdout]).toEqual([0, expect.stringContaining("Examples:")]);
  // The bundle measures the help's width by its length.
  expect(stdout).toMatch(/^[ -~\n]*$/);
  expect(Object.keys(flags).filter((flag) => !manual.includes(`--${flag}`))).toEqual([]);
});

test.each([
  [[""], "validate"],
  [["sql", "--ov"], "--overwrite"],
  [["erd", "--format", ""], "mermaid"],
])("the shell completes %j", async (words, wanted) => {
  const subject = new Folder();
  expect((await subject.run("completion")).stdout).toContain("--get-yargs-completions");
  expect((await subject.run("--get-yargs-completions", "dbtv-gen", ...words)).stdout).toMatch(
    new RegExp(`^${wanted}\\b`, "m"),
  );
});
