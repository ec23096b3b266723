// Does what docs/guides/tutorial.md says, in an empty folder, with the package that pip installs and real dbt.
import { readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { venvProgram } from "../../scripts/lib/python.mjs";
import { Folder, REPOSITORY } from "../support/cli.ts";
import { runDbt } from "./support/dbt.ts";
import { run } from "./support/index.ts";
import { installWheel } from "./support/wheel.ts";

const PAGE = readFileSync(join(REPOSITORY, "docs/guides/tutorial.md"), "utf8");
const WRITE = /(?<verb>Create|Add to) `(?<file>[^`]+)`:\n\n```\w+\n(?<text>[^`]*)```/;
const EDIT = /In `(?<edited>[^`]+)`, change `(?<from>[^`]+)` to `(?<to>[^`]+)`/;
const SESSION = /```console\n(?<session>[^`]*)```/;
const STEP = new RegExp([WRITE, EDIT, SESSION].map(({ source }) => source).join("|"), "g");

/** dbt's environment comes first, for its Python. */
function environment() {
  const programs = [venvProgram("python"), venvProgram("dbtv-gen", installWheel().venv)];
  return {
    PATH: [...programs.map((program) => dirname(program)), process.env.PATH].join(delimiter),
    HOME: new Folder().root,
    GIT_AUTHOR_NAME: "test",
    GIT_COMMITTER_NAME: "test",
    EMAIL: "test@example.com",
  };
}

/** dbt runs in the test run's server, which saves each start. Its lines in the tutorial have no quotes. */
function type(command, cwd, env) {
  const [program, ...args] = command.split(" ");
  return program === "dbt" ? runDbt({ cwd, args, env: {} }) : run("sh", ["-c", command], { cwd, env });
}

/** Finds the lines in their order. `…` stands for any text within a line. */
function patternOf(lines) {
  const literally = (text) => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  return new RegExp(lines.map((line) => line.split("…").map(literally).join(".*")).join("[^]*"));
}

test("the tutorial works as it is written", async () => {
  const [folder, env] = [new Folder(), environment()];
  const typed = [];
  for (const { groups } of PAGE.matchAll(STEP)) {
    const { verb, file, text, edited, from, to, session = "" } = groups;
    if (file) folder.write({ [file]: verb === "Create" ? text : folder.read(file) + text });
    if (edited) folder.edit(edited, from, to);
    for (const exchange of session.split(/^\$ /m).slice(1)) {
      const [line, ...shown] = exchange.trimEnd().split("\n");
      const command = line.replace(/ +# fails$/, "");
      const { status, stdout, stderr } = await type(command, folder.root, env);
      expect(status, `${command}\n${stderr}${stdout}`).toBe(command === line ? 0 : 1);
      expect(stderr + stdout, command).toMatch(patternOf(shown));
      typed.push(`$ ${line}`);
    }
  }
  expect(typed).toEqual(PAGE.match(/^\$ .*/gm));
});
