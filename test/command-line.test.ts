import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { COMMANDS } from "../src/cli/commands.ts";
import { main } from "../src/cli/main.ts";
import { CODES } from "../src/diagnostics/catalogue.ts";
import { Folder, filesIn, REPOSITORY, shop } from "./support/cli.ts";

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

test("the manual has every diagnostic code", () => {
  expect(
    Object.keys(CODES).filter((code) => !manual.includes(`\`${code}\``) && !manual.includes(`### ${code}\n`)),
  ).toEqual([]);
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

test("a slow run shows its progress on a terminal, and clears it", async () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 300));
  const printed = async (isTTY) => {
    let text = "";
    const stream = { isTTY, write: (more) => (text += more) };
    await main(["validate"], { cwd: shop().root, env: {}, stdout: stream, stderr: stream });
    return text;
  };
  const [onTerminal, inPipe] = [await printed(true), await printed(false)];
  clock.mockRestore();
  expect(onTerminal).toContain("\r\u001b[KChecking models: 3 of 30");
  expect(onTerminal.split("\r\u001b[K").at(-1)).toBe(inPipe);
});
