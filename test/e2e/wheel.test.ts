import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { venvProgram } from "../../scripts/lib/python.mjs";
import { ROOT } from "../../scripts/lib/run.mjs";
import { Folder } from "../support/cli.ts";
import { projectWithRaw, stages } from "../support/vault.ts";
import { EXAMPLE, run, scratchFolder, succeeded } from "./support/index.ts";
import { installWheel } from "./support/wheel.ts";

const onWindows = process.platform === "win32";

describe("the wheel, in a new Python environment with no node on the path", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const small = (files = {}) => projectWithRaw({ "models/dbtvault.yml": stages("a"), ...files });
  let wheels: string;
  let venv: string;
  let command: string;
  let env: object;
  const gen = (cwd, ...args) => run(command, args, { cwd, env });
  const python = (cwd, code, input = "") => run(venvProgram("python", venv), ["-c", code], { cwd, env, input });

  beforeAll(() => {
    ({ wheels, venv } = installWheel());
    command = venvProgram("dbtv-gen", venv);
    env = { PATH: dirname(command) };
  });

  it("has the version of package.json", async () => {
    expect(readdirSync(wheels)).toEqual([`dbtv_gen-${version}-py3-none-any.whl`]);
    expect(readdirSync(dirname(command)).filter((name) => name.startsWith("node"))).toEqual([]);
    expect((await gen(wheels, "--version")).stdout.trim()).toBe(version);
  });

  it("writes the example's committed files", async () => {
    const root = scratchFolder();
    const isLeftover = (path) => /[\\/](target|logs|dbt_packages|pit_customer\.sql)$/.test(path);
    cpSync(EXAMPLE, root, { recursive: true, filter: (path) => !isLeftover(path) });
    succeeded("sql", await gen(root, "sql"));
    const path = "models/query/pit_customer.sql";
    expect(readFileSync(join(root, path), "utf8")).toBe(readFileSync(join(EXAMPLE, path), "utf8"));
    succeeded("docs", await gen(root, "docs", "--check"));
    expect((await gen(root, "erd", "--format", "html")).stdout).toContain("hub_customer");
  });

  it("passes arguments and exit codes through", async () => {
    const { status, stderr } = await gen(small().root, "sql", "--select", `ü "a"$x`);
    expect([status, stderr]).toEqual([1, expect.stringContaining('"a"$x matches nothing')]);
    expect(stderr).toContain("--select ü matches nothing");
    expect((await gen(wheels, "sql", "--chek")).status).toBe(2);
  });

  it("gives a user's rule the library and standard input", async () => {
    const rule = `import { readFileSync } from "node:fs";
      import { loadProject } from "dbtv-gen";
      export default { code: "echo", checkVault: () => [{ message: typeof loadProject + " " + readFileSync(0) }] };`;
    const { root } = small({ "dbtvault.yml": "dbtvault: { defaults: { validations-dir: r } }", "r/echo.mjs": rule });
    expect((await run(command, ["validate"], { cwd: root, env, input: "typed" })).stderr).toContain("function typed");
  });

  it("finds its schemas and queries, and completes commands", async () => {
    const subject = new Folder({ "dbt_project.yml": "name: p\n" });
    succeeded("init", await gen(subject.root, "init"));
    expect(subject.has(".dbtv-gen/dbtvault.schema.json")).toBe(true);
    const location = (await gen(wheels, "--location")).stdout.trim();
    expect(existsSync(join(location, "templates/queries/postgres.sql"))).toBe(true);
    expect((await gen(wheels, "completion")).stdout).toMatch(/[( ]dbtv-gen --get-yargs-completions/);
  });

  it.skipIf(onWindows)("is the process that a signal reaches", async () => {
    const child = spawn(command, ["sql", "--watch"], { cwd: small().root, env: { ...env } });
    await once(child.stderr, "data");
    child.kill("SIGTERM");
    // `close` waits for the pipes, which a Node that was left running would hold open.
    expect(await once(child, "close")).toEqual([null, "SIGTERM"]);
  });

  it.skipIf(onWindows)("uses colour on a terminal", async () => {
    const code = `import os, pty
os.environ.pop("NO_COLOR", None); os.environ["TERM"] = "xterm"; pty.spawn(["dbtv-gen", "sql", "--chek"])`;
    expect((await python(wheels, code)).stdout).toContain("\u001b[31merror");
  });

  it("waits for Node and returns its exit code, where it cannot replace itself", async () => {
    const code = "import sys, dbtv_gen as d; sys.exit(d.run_as_child([d.node_path(), d.CLI, 'sql', '--chek']))";
    expect(await python(wheels, code)).toMatchObject({ status: 2, stderr: expect.stringContaining("--chek") });
  });
});
