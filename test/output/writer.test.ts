import { statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { main } from "../../src/cli/main.ts";
import { whenReleased } from "../../src/output/when-released.ts";
import { Folder } from "../support/cli.ts";
import { projectWithRaw, stages } from "../support/vault.ts";

const CONFIG = "models/dbtvault.yml";
const onWindows = process.platform === "win32";

async function generated(...names) {
  const subject = projectWithRaw({ [CONFIG]: stages(...names) });
  expect((await subject.json("sql")).codes).toEqual([]);
  return subject;
}

test("a file that differs only in its line endings is not written, and is still removed with its model", async () => {
  const subject = await generated("a", "b");
  subject.write({ "models/a.sql": subject.read("models/a.sql").replaceAll("\n", "\r\n") });
  utimesSync(join(subject.root, "models/a.sql"), 1, 1);
  expect((await subject.json("sql", "--check")).code).toBe(0);
  expect((await subject.json("sql")).actions["models/a.sql"]).toBe("unchanged");
  expect(statSync(join(subject.root, "models/a.sql")).mtimeMs).toBe(1000);
  expect((await subject.write({ [CONFIG]: stages("b") }).json("sql")).actions["models/a.sql"]).toBe("removed");
});

test("a line above the header is an edit", async () => {
  const subject = await generated("a");
  subject.write({ "models/a.sql": `-- mine\n${subject.read("models/a.sql")}` });
  expect(await subject.json("sql")).toMatchObject({
    code: 0,
    codes: ["edited-file"],
    actions: { "models/a.sql": "kept" },
  });
});

test("a byte-order mark, which dbt would put into the SQL, is taken out again", async () => {
  const subject = await generated("a");
  const text = subject.read("models/a.sql");
  await subject.write({ "models/a.sql": `\ufeff${text}` }).run("sql");
  expect(subject.read("models/a.sql")).toBe(text);
});

test("a model that changes its letter case gets one file", async () => {
  const subject = await generated("stg_A");
  await subject.write({ [CONFIG]: stages("stg_a") }).run("sql");
  expect(Object.keys(subject.files()).filter((path) => /stg_a/i.test(path))).toEqual(["models/stg_a.sql"]);
});

test.each([
  ["under --select", { [CONFIG]: stages("b") }, ["--select", "b"]],
  ["when another config is broken", { [CONFIG]: stages("b"), "models/x/dbtvault.yml": "dbtvault: [" }, []],
  ["when the top-level key is misspelt", { [CONFIG]: stages("b").replace("dbtvault:", "vault:") }, []],
  ["under --strict with a warning", { [CONFIG]: stages("b"), "models/raw.sql": null }, ["--strict"]],
  ["under --dry-run", { [CONFIG]: stages("b") }, ["--dry-run"]],
])("nothing is removed %s", async (_, files, flags) => {
  const subject = (await generated("a", "b")).write(files);
  const before = subject.files();
  await subject.run("sql", ...flags);
  expect(subject.files()).toEqual(before);
});

test("configs in packages, the target, hidden folders, environments and nested projects are passed over", async () => {
  const folders = ["dbt_packages/p", "target", ".hidden", "node_modules/p", "env/lib", "nested/models"];
  const subject = projectWithRaw({
    ...Object.fromEntries(folders.map((folder) => [`${folder}/dbtvault.yml`, "broken: ["])),
    "env/pyvenv.cfg": "",
    "nested/dbt_project.yml": "name: nested",
    "models/Größe (1) [x]/dbtvault.yml": stages("a"),
  });
  expect(await subject.json("sql")).toMatchObject({ codes: [], files: [{ path: "models/Größe (1) [x]/a.sql" }] });
});

describe.skipIf(onWindows)("links", () => {
  test("a linked folder does not lead the writer out of the project", async () => {
    const outside = new Folder();
    const subject = projectWithRaw({
      [CONFIG]: stages("a").replace("models:", "defaults: { target_path: models/out/x }\n  models:"),
    });
    symlinkSync(outside.root, join(subject.root, "models/out"));
    expect(await subject.json("sql")).toMatchObject({ code: 1, codes: ["outside-project"] });
    expect(outside.files()).toEqual({});
  });

  test("a link from one model to another replaces neither", async () => {
    const subject = (await generated("a", "b")).write({ "models/a.sql": null });
    symlinkSync("b.sql", join(subject.root, "models/a.sql"));
    const before = subject.files();
    expect(await subject.json("sql")).toMatchObject({ code: 1, codes: ["duplicate-file"] });
    expect(subject.files()).toEqual(before);
  });

  test("a linked file outside is neither replaced nor removed", async () => {
    const subject = await generated("a");
    const outside = new Folder({ "a.sql": subject.read("models/a.sql") });
    const before = outside.files();
    symlinkSync(join(outside.root, "a.sql"), join(subject.root, "models/b.sql"));
    await subject.run("sql");
    expect((await subject.write({ [CONFIG]: stages("a", "b") }).json("sql", "--overwrite")).codes).toEqual([
      "outside-project",
    ]);
    expect(outside.files()).toEqual(before);
  });
});

test("a folder that cannot be made is found before anything is written", async () => {
  const subject = projectWithRaw({
    [CONFIG]: stages("a"),
    "models/x/dbtvault.yml": stages("b").replace("models:", "defaults: { target_path: models/raw.sql/x }\n  models:"),
  });
  expect(await subject.json("sql")).toMatchObject({ code: 1, codes: ["write-failed"], files: [] });
  expect(subject.has("models/a.sql")).toBe(false);
});

test.each([
  [["b"], ["models/x/stg_b"]],
  [["stg_*"], ["models/stg_a", "models/x/stg_b"]],
  [["models/x/"], ["models/x/stg_b"]],
  [["stg_a stg_b"], ["models/stg_a", "models/x/stg_b"]],
  [
    ["type:stage", "stg_a"],
    ["models/stg_a", "models/x/stg_b"],
  ],
  [["stg_a", "type:hub"], []],
])("--select %j", async (patterns, models) => {
  const root = "dbtvault: { defaults: { use_prefix: true } }";
  const subject = projectWithRaw({ "dbtvault.yml": root, [CONFIG]: stages("a"), "models/x/dbtvault.yml": stages("b") });
  const { actions, code } = await subject.json("sql", "--select", ...patterns);
  expect(Object.keys(actions)).toEqual(models.map((path) => `${path}.sql`));
  expect(code).toBe(models.length > 0 ? 0 : 1);
});

test("--watch follows a config, an include outside the project, a new folder and a link, and survives an error", async () => {
  const outside = new Folder({ "list.txt": "[]" });
  const subject = projectWithRaw({ [CONFIG]: `${stages("a")}    - !include ${join(outside.root, "list.txt")}\n` });
  const stop = new AbortController();
  let printed = "";
  const stream = { write: (text) => (printed += text) };
  const running = main(["sql", "--watch"], {
    cwd: subject.root,
    env: {},
    stdout: stream,
    stderr: stream,
    signal: stop.signal,
  });
  const until = (condition) => vi.waitFor(() => expect(condition()).toBe(true), { timeout: 20_000 });
  await until(() => subject.has("models/a.sql"));
  outside.write({ "list.txt": "[" });
  await until(() => printed.includes("yaml-syntax"));
  outside.write({ "list.txt": stages("b").split("models:\n")[1] });
  await until(() => subject.has("models/b.sql"));
  subject.write({ "models/new/deep/dbtvault.yml": stages("c") });
  await until(() => subject.has("models/new/deep/c.sql"));
  subject.write({ [CONFIG]: stages("b") });
  await until(() => !subject.has("models/a.sql"));
  if (!onWindows) {
    const shared = new Folder({ "vault.txt": stages("d") });
    subject.write({ "models/linked/.keep": "" });
    symlinkSync(join(shared.root, "vault.txt"), join(subject.root, "models/linked/dbtvault.yml"));
    await until(() => subject.has("models/linked/d.sql"));
    shared.write({ "vault.txt": stages("e") });
    await until(() => subject.has("models/linked/e.sql"));
  }
  stop.abort();
  expect(await running).toBe(0);
});

test("an edit that keeps a file's length, or only adds to its end, is seen", async () => {
  const subject = await generated("a", "b");
  subject.edit("models/a.sql", '"raw"', '"war"').write({ "models/b.sql": `${subject.read("models/b.sql")}x` });
  expect((await subject.json("sql")).actions).toEqual({ "models/a.sql": "kept", "models/b.sql": "kept" });
});

describe("a file that another program holds", () => {
  const failing = (times, code) => {
    let left = times;
    return vi.fn(() => {
      if (left-- > 0) throw Object.assign(new Error(code), { code });
    });
  };

  test("is waited for on Windows", () => {
    const rename = failing(2, "EBUSY");
    whenReleased(rename, "win32");
    expect(rename).toHaveBeenCalledTimes(3);
  });

  test.each([
    ["win32", "EPERM", 6],
    ["win32", "ENOSPC", 1],
    ["linux", "EPERM", 1],
  ])("on %s, a lasting %s is given up after %i tries", (platform, code, tries) => {
    const rename = failing(Infinity, code);
    expect(() => whenReleased(rename, platform)).toThrow(code);
    expect(rename).toHaveBeenCalledTimes(tries);
  });
});
