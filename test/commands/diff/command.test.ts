import { renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { Folder, project } from "../../support/cli.ts";
import { commit, config, diff, git, hub, stage, withModels } from "./support.ts";

const hashing = (key) => stage("stg", "raw", { hashed_columns: { HK: key } });
const vault = (key) => ({ "models/dbtvault.yml": config([hashing(key), hub("stg")]) });
const including = (path) => `dbtvault:\n  models:\n    - !include ${path}\n    - ${JSON.stringify(hub("stg"))}\n`;
const edited = () => commit(project(vault("ID"))).write(vault("NO"));
const BROKEN = { hub: "breaking" };

describe("the report", () => {
  test("is text by default, and leaves the work tree and the index alone", async () => {
    const folder = edited();
    const files = folder.files();
    const { code, stdout } = await folder.run("diff");
    expect(code).toBe(0);
    expect(stdout).toMatch(/^breaking: .*\n {2}hub: HK changes: ID becomes NO\. Loaded business keys come in again/);
    expect(stdout).toMatch(/\n2 changes since HEAD: 1 breaking, 1 safe\.\n$/);
    expect(folder.files()).toEqual(files);
  });

  test("fails on an impact or a worse one", async () => {
    const exits = (folder) =>
      Promise.all(
        ["breaking", "migration"].map(async (impact) => (await folder.run("diff", "--fail-on", impact)).code),
      );
    const wider = config([hashing("ID"), hub("stg", { src_extra_columns: "X" })]);
    expect(await exits(edited())).toEqual([1, 1]);
    expect(await exits(edited().write({ "models/dbtvault.yml": wider }))).toEqual([0, 1]);
    expect(await exits(edited().write(vault(["ID"])))).toEqual([0, 0]);
  });

  test("keeps a user's text as text in Markdown", async () => {
    const { stdout } = await edited().write(vault("ID || '<b>\n*@all* [x](y)'")).run("diff", "--format", "markdown");
    expect(stdout).toContain(
      "| hub | breaking | HK changes: ID becomes ID \\|\\| '&lt;b&gt; \\*@&#8203;all\\* \\[x\\](y)'.",
    );
  });
});

describe("the ref", () => {
  test("may be a branch, an annotated tag or a relative name", async () => {
    const folder = edited();
    git(folder.root, "tag", "--annotate", "--message", "1", "1.0");
    git(folder.root, "branch", "loaded");
    commit(folder);
    expect((await diff(folder)).changes).toEqual([]);
    for (const ref of ["1.0", "loaded", "HEAD~1"]) expect((await diff(folder, ref)).verdicts).toEqual(BROKEN);
  });

  test.each([[["nope"]], [["main..HEAD"]], [["HEAD:models"]], [["--ref=--all"]]])("%j is unknown", async (args) => {
    const { code, stderr } = await edited().run("diff", ...args);
    expect([code, stderr]).toEqual([1, expect.stringContaining("[unknown-ref]")]);
  });

  test("is not taken for a flag of git's after --", async () => {
    expect(await edited().run("diff", "--", "--all")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Unknown flag: --all"),
    });
  });

  test("from before the project makes every model new", async () => {
    const folder = commit(new Folder()).write({ "dbt_project.yml": "name: demo", ...vault("ID") });
    const { changes, codes } = await diff(folder);
    expect(changes.map(({ model, impact }) => `${model} ${impact}`)).toEqual(["hub safe", "stg safe"]);
    expect(codes).toEqual(["no-vault-at-ref"]);
  });

  test("with a broken config is an error that names the place", async () => {
    const folder = commit(project({ "models/dbtvault.yml": "dbtvault:\n  modles: []\n" })).write(vault("ID"));
    const { code, codes, diagnostics } = await folder.json("diff");
    expect([code, codes]).toEqual([1, ["ref-does-not-load"]]);
    expect(diagnostics[0].message).toContain("as of HEAD. models/dbtvault.yml:2:3");
  });
});

describe("the repository", () => {
  test("may be absent, or without commits, or git itself", async () => {
    const folder = project(vault("ID"));
    folder.env = { PATH: process.env.PATH };
    expect((await folder.json("diff")).codes).toEqual(["no-repository"]);
    git(folder.root, "init", "--quiet");
    expect((await folder.run("diff")).stderr).toContain("no commits yet");
    folder.env = { PATH: folder.root };
    expect((await folder.run("diff")).stderr).toContain("not installed");
  });

  test("may be shallow", async () => {
    const [origin, clone] = [commit(edited()), new Folder()];
    git(clone.root, "clone", "--depth", "1", pathToFileURL(origin.root).href, ".");
    clone.env = origin.env;
    expect((await clone.run("diff", "HEAD~1")).stderr).toContain("fetch-depth: 0");
  });

  test("may hold the project in a folder, since moved, and its includes beside that", async () => {
    const folder = commit(
      new Folder({
        ".gitattributes": "* export-ignore\n",
        "größe 1/dbt_project.yml": "name: demo",
        "größe 1/models/dbtvault.yml": including("../../共有/a.txt"),
        "共有/a.txt": "!include b.yml",
        "共有/b.yml": JSON.stringify(hashing("ID")),
      }),
    ).write({ "共有/a.txt": JSON.stringify(hashing("NO")), "共有/b.yml": null });
    folder.env.GIT_DIR = join(folder.root, ".git");
    expect(await diff(folder, "--project-path", "größe 1")).toMatchObject({ verdicts: BROKEN, codes: [] });
    renameSync(join(folder.root, "größe 1"), join(folder.root, "dbt"));
    expect((await diff(folder, "--project-path", "dbt")).verdicts).toEqual(BROKEN);
  });

  test.skipIf(process.platform === "win32")("has its links followed as they were", async () => {
    const folder = project({
      "real/config.txt": including("linked/stg.yml"),
      "real/stg.yml": JSON.stringify(hashing("ID")),
      "models/raw.sql": "",
    });
    symlinkSync("../real/config.txt", join(folder.root, "models/dbtvault.yml"));
    symlinkSync("../real", join(folder.root, "models/linked"));
    commit(folder).write({ "real/stg.yml": JSON.stringify(hashing("NO")) });
    expect(await diff(folder)).toMatchObject({ verdicts: BROKEN, codes: [] });
  });

  test("may lack an included file, which gets a warning", async () => {
    const outside = new Folder({ "stg.yml": JSON.stringify(hashing("ID")) });
    for (const path of [join(outside.root, "stg.yml"), "ignored.yml"]) {
      const files = {
        ".gitignore": "ignored.yml",
        "models/ignored.yml": outside.read("stg.yml"),
        "models/dbtvault.yml": including(path),
      };
      expect(await diff(commit(project(files)))).toMatchObject({ changes: [], codes: ["file-not-in-git"] });
    }
  });

  test("may lack the installed package that decides the default", async () => {
    const models = [
      {
        name: "hub",
        model_type: "hub",
        dbtvault_arguments: { hashkey: "HK", business_keys: "ID", source_models: "stg" },
      },
    ];
    const files = {
      ".gitignore": "dbt_packages",
      "dbt_packages/automate_dv": null,
      "dbt_packages/d/dbt_project.yml": "name: datavault4dbt\nversion: 2.0.0",
    };
    expect((await diff(commit(withModels(models, files)))).changes).toEqual([]);
  });
});
