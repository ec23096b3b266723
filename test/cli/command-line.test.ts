import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { CODES } from "../../src/base/diagnostics/catalogue.ts";
import { COMMANDS } from "../../src/cli/commands.ts";
import { main } from "../../src/cli/main.ts";
import { Folder, filesIn, REPOSITORY, shop } from "../support/cli.ts";

const manual = Object.entries(filesIn(join(REPOSITORY, "docs")))
  .filter(([path]) => path.endsWith(".md"))
  .map(([, text]) => text)
  .join("");

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync(join(REPOSITORY, "package.json"), "utf8"));
  expect((await new Folder({ "package.json": '{ "version": "9.9.9" }' }).run("--version")).stdout).toBe(`${version}\n`);
});

test.each(COMMANDS)("$usage has help with examples, and the manual has its flags", async (command) => {
  const { usage, summary, flags } = command;
  const { code, stdout } = await new Folder().run(usage.split(" ")[0], "--help");
  expect([code, stdout]).toEqual([0, expect.stringContaining("Examples:")]);
  expect(stdout.split("\n").slice(0, 3)).toEqual([`dbtv-gen ${usage}`, "", summary]);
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
  [["sql", "--package", ""], "plain_sql"],
  [["render", ""], "pinia"],
  [["render", "ddl", "--output", "sql", "--dialect", ""], "postgres"],
  [["--project-dir", "docs", "erd", "--format", ""], "mermaid"],
])("the shell completes %j", async (words, wanted) => {
  const subject = new Folder();
  expect((await subject.run("completion")).stdout).toContain("--get-yargs-completions");
  expect((await subject.run("--get-yargs-completions", "dbtv-gen", ...words)).stdout).toMatch(
    new RegExp(`^${wanted}\\b`, "m"),
  );
});

test.each(["--from", "-o", "--project-dir"])("after %s the shell is left to offer files", async (flag) => {
  expect((await new Folder().run("--get-yargs-completions", "dbtv-gen", "render", "ddl", flag, "")).stdout).toBe("");
});

test.each(["sql -- --dry-run", "-- sql --dry-run", "sql --dry-run=true --no-check"])(
  "%s is a dry run",
  async (line) => {
    expect((await shop().run(...line.split(" "))).stdout).toContain("Dry run: nothing was written.");
  },
);

test("completion --help is help, not the script", async () => {
  expect((await new Folder().run("completion", "--help")).stdout).toContain("dbtv-gen <command> [flags]");
});

test("the help follows a vault's life, with one line for each command", async () => {
  const { stdout } = await new Folder().run("--help");
  const groups = stdout.split("\nFlags")[0].trim().split("\n\n").slice(2);
  expect(groups.map((group) => group.match(/^ *\w+/gm).join(""))).toEqual([
    "Start  init  import",
    "Model  validate  ui",
    "Load  sql  docs",
    "Change  diff  migrate  rehash",
    "Use  erd",
    "Other  render  debug  completion",
  ]);
});

test("help takes a command", async () => {
  const subject = new Folder();
  expect(await subject.run("help", "sql")).toEqual(await subject.run("sql", "--help"));
});

test.each([
  ["render", "render needs a pack, before the flags: ddl, typescript, pinia"],
  ["render ddl", "render needs --from and --output."],
  ["validate --format gitub", '--format cannot be "gitub". [bad-command-line]\n  Did you mean github?'],
  ["sql --package", "--package needs a value."],
  ["sql --watch --check", "--watch and --check cannot be used together."],
  ["sql --chek", "Unknown flag: --chek. [bad-command-line]\n  Did you mean --check?"],
  ["sql -v", "Unknown flag: -v."],
  ["sql check", "Unknown argument: check. [bad-command-line]\n  Did you mean --check?"],
  ["erd --dry-run", "--dry-run needs --output."],
  ["sql --overwrite --dry-run=yes", '--dry-run cannot be "yes".'],
  ["sql --dryRun=1", '--dryRun cannot be "1".'],
  ["sql --check=", '--check cannot be "".'],
  ["validate --strict=True", '--strict cannot be "True".'],
  ["sql --no-select", "Unknown flag: --no-select."],
  ["erd --no-output", "Unknown flag: --no-output."],
  ["sql -- hub_customer", "Unknown argument: hub_customer."],
  ["completion zsh", "SHELL=zsh dbtv-gen completion"],
  ["sql --package anchor", "need a metadv.yml."],
])("%s is refused in plain words", async (line, wanted) => {
  const { code, stderr } = await shop().run(...line.split(" "));
  expect([code, stderr]).toEqual([2, expect.stringContaining(wanted)]);
});

test.each(["DBT_PROJECT_DIR", "DBT_ENGINE_PROJECT_DIR"])("a wrong %s is named", async (variable) => {
  const subject = new Folder();
  subject.env = { [variable]: "nowhere" };
  expect((await subject.run("validate")).stderr).toContain(`in nowhere, which ${variable} names.`);
});

test("a second init asks only for what the root config lacks", async () => {
  const subject = new Folder({ "dbt_project.yml": "name: p\n" });
  await subject.run("init");
  const { stdout } = await subject.run("init", "--package", "plain_sql");
  expect(stdout).toContain("package: plain_sql");
  expect(stdout).not.toContain("first line");
});

test("a diagram outside the project is reported by its path from the project", async () => {
  const subject = new Folder({ "p/dbt_project.yml": "name: p\n", "p/dbtvault.yml": "dbtvault: {}\n" });
  expect((await subject.run("erd", "--project-dir", "p", "-o", "out/v.dbml")).stdout).toContain(
    "created ../out/v.dbml",
  );
});

test("a model is never offered as its own input", async () => {
  const stage = "{ name: stg_customers, model_type: stage, dbtvault_arguments: { source_model: raw_customers } }";
  const subject = new Folder({
    "dbt_project.yml": "name: p\n",
    "models/dbtvault.yml": `dbtvault: { models: [${stage}] }`,
  });
  expect((await subject.run("validate")).stderr).toContain("Add it, or correct the name.");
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
