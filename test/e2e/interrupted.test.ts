// What takes a real process: being killed, running out of room, and lacking permission.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, readdirSync, watch } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Folder, REPOSITORY } from "../support/cli.ts";
import { projectWithRaw, stages } from "../support/vault.ts";

const CLI = join(REPOSITORY, "dist/cli.js");
const MODELS = 4000;

test("the run after a killed one heals the tree", async () => {
  const files = { "models/dbtvault.yml": stages(...Array.from({ length: MODELS }, (_, i) => `stg_${i}`)) };
  const [subject, undisturbed] = [projectWithRaw(files), projectWithRaw(files)];
  const child = spawn(process.execPath, [CLI, "sql"], { cwd: subject.root, stdio: "ignore" });
  const watcher = watch(join(subject.root, "models"), (_, name) => name === "stg_10.sql" && child.kill("SIGKILL"));
  const [, signal] = await once(child, "exit");
  watcher.close();
  expect(signal).toBe("SIGKILL");
  expect(readdirSync(join(subject.root, "models")).length).toBeLessThan(MODELS);
  expect((await subject.json("sql", "--strict")).codes).toEqual([]);
  await undisturbed.run("sql");
  expect(subject.files()).toEqual(undisturbed.files());
});

test("a write that runs out of room leaves the old file whole", async () => {
  const subject = projectWithRaw({ "models/dbtvault.yml": stages("a") });
  await subject.run("sql");
  subject.edit(
    "models/dbtvault.yml",
    "source_model: raw",
    `source_model: raw, derived_columns: { A: "!${"x".repeat(9000)}" }`,
  );
  const before = subject.files();
  const limited = spawnSync("sh", ["-c", 'ulimit -f 4; exec "$@"', "sh", process.execPath, CLI, "sql"], {
    cwd: subject.root,
    encoding: "utf8",
  });
  expect([limited.status, limited.stderr]).toEqual([1, expect.stringContaining("models/a.sql cannot be updated")]);
  expect(subject.files()).toEqual(before);
});

test("a read-only folder is named, and nothing is written elsewhere", () => {
  const subject = projectWithRaw({ "models/dbtvault.yml": stages("a"), "models/locked/dbtvault.yml": stages("b") });
  // Root may write anywhere, so it runs a copy of the command as nobody, who may not see this checkout.
  const installed = new Folder();
  for (const part of ["dist", "templates", "package.json"])
    cpSync(join(REPOSITORY, part), join(installed.root, part), { recursive: true });
  for (const folder of [installed.root, subject.root, join(subject.root, "models")]) chmodSync(folder, 0o777);
  chmodSync(join(subject.root, "models/locked"), 0o555);
  const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
  const { status, stderr } = spawnSync(process.execPath, [join(installed.root, "dist/cli.js"), "sql"], {
    cwd: subject.root,
    encoding: "utf8",
    ...user,
  });
  chmodSync(join(subject.root, "models/locked"), 0o755);
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining("Nothing can be written in the folder models/locked: permission is denied."),
  ]);
  expect(subject.has("models/a.sql")).toBe(false);
});

test("a large run, whose files a second thread writes, reports a failed write and the rules' findings", () => {
  const names = Array.from({ length: 600 }, (_, i) => `stg_${i}`);
  const large = `{ source_model: absent, derived_columns: { A: "!${"x".repeat(9000)}" } }`;
  const last = `    - { name: last, model_type: stage, dbtvault_arguments: ${large} }\n`;
  const subject = projectWithRaw({ "models/dbtvault.yml": stages(...names) + last });
  const command = ["-c", 'ulimit -f 4; exec "$@"', "sh", process.execPath, CLI, "sql", "--json"];
  const { status, stdout } = spawnSync("sh", command, { cwd: subject.root, encoding: "utf8" });
  const { diagnostics, files } = JSON.parse(stdout);
  expect([status, files.length]).toEqual([1, names.length]);
  expect(diagnostics.map(({ code }) => code)).toEqual(expect.arrayContaining(["unknown-model", "write-failed"]));
  expect(subject.has("models/last.sql")).toBe(false);
});
