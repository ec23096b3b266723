// What depends on the version of dbt or of a package.
import { describe, expect, test } from "vitest";
import { loadProject } from "../../src/dbt/load-project.ts";
import {
  automateDv,
  boats,
  CASE_SENSITIVE,
  datavault4dbt,
  installed,
  lastRun,
  reported,
  settings,
} from "../support/boats.ts";
import { project } from "../support/cli.ts";

const loaded = (files, env = {}) => loadProject({ cwd: project(files).root, env }).value;

describe("vars.yml", () => {
  const files = { ...settings(), "vars.yml": "vars:\n  demo:\n    datavault4dbt.ldts_alias: loaded\n" };

  test("names the load date in the generated tests", async () => {
    const folder = boats(datavault4dbt, { files });
    await folder.run("docs");
    expect(folder.read("models/schema.yml")).toContain("name: loaded");
    expect(folder.read("models/schema.yml")).not.toContain("ldts");
  });

  test("is where messages point", async () => {
    expect(await reported(boats(datavault4dbt, { files }), "case-blind-hashdiff")).toEqual([
      expect.stringContaining("vars.yml"),
    ]);
    const { diagnostics } = await boats(automateDv, { files: { "vars.yml": "vars:\n  hash: crc\n" } }).json("validate");
    expect(diagnostics.find(({ code }) => code === "invalid-var")).toMatchObject({ file: "vars.yml", line: 2 });
  });

  test("gets the first vars of init --from", async () => {
    const folder = project({
      ...files,
      "tables.csv": "table_name,column_name,data_type,is_primary_key\nboat,id,int,yes\nboat,name,text,no\n",
    });
    await folder.run("init", "--from", "tables.csv", "--package", "datavault4dbt");
    expect(folder.read("vars.yml")).toContain(`${CASE_SENSITIVE}: true`);
    expect(folder.read("dbt_project.yml")).not.toContain("vars");
  });

  test("is ignored, with a warning, by an older dbt", async () => {
    const folder = boats(datavault4dbt, { files, defaults: { dbt_version: "1.11" } });
    expect(await reported(folder, "misplaced-vars")).toEqual([expect.stringContaining("older than 1.12")]);
    await folder.run("docs");
    expect(folder.read("models/schema.yml")).toContain("name: ldts");
  });

  test("stops a command if it is broken", async () => {
    expect((await project({ "vars.yml": "vars: [" }).json("validate")).codes).toEqual(["yaml-syntax"]);
  });
});

test("a lock file that cannot be read is an error only where it decides a version", () => {
  const filesWith = (version) => ({
    ...settings(),
    "packages.yml": `packages: [{ package: a/dbt_utils, version: ${version} }]`,
    "package-lock.yml": "packages:\n\t- { package: a/dbt_utils, version: 1.1.0 }",
  });
  const errorsIn = (files) => loadProject({ cwd: project(files).root, env: {} }).diagnostics;
  const open = filesWith('[">=1.0.0"]');
  expect(errorsIn(open)).toMatchObject([{ severity: "error", file: "package-lock.yml", line: 2 }]);
  expect(errorsIn(filesWith("1.1.0"))).toEqual([]);
  expect(errorsIn({ ...open, "dbt_packages/dbt_utils/dbt_project.yml": "name: dbt_utils" })).toEqual([]);
});

describe("dbt 1.12", () => {
  const files = {
    ...settings("model-paths: [\"{{ env_var('FOLDER') }}\"]"),
    ".env": `TOP=a\nexport FOLDER="\${TOP}/b"\n`,
  };

  test("reads .env below the shell's variables, and keeps it from git", () => {
    expect(loaded(files)).toMatchObject({ paths: { models: ["a/b"] } });
    expect(loaded(files).shellEnv).toEqual({});
    expect(loaded(files, { FOLDER: "c" }).paths.models).toEqual(["c"]);
    expect(loaded({ ...files, ...lastRun("1.11.16") }).env).toEqual({});
  });

  test.each([
    ["old Mac line endings", "# Folders\rTOP=a\rFOLDER=b\r"],
    ["a line that sets nothing", "set -a\nexport FOLDER=b\n"],
    ["a stray byte", Buffer.concat([Buffer.from("# é"), Buffer.from([0x81]), Buffer.from("\nFOLDER=b\n")])],
    ["a NUL", "# Folders\0\nFOLDER=b\n"],
  ])("reads a .env with %s", (_, content) => {
    expect(loaded({ ...files, ".env": content }).paths.models).toEqual(["b"]);
  });

  test.each(["j2", "jinja", "jinja2"])("reads a model in .sql.%s, if its flag is set", async (ending) => {
    const folder = boats(automateDv, {
      files: { "models/raw_boats.sql": null, [`models/raw_boats.sql.${ending}`]: "select 1" },
    });
    expect(await reported(folder, "unknown-model")).toHaveLength(1);
    folder.write(settings("flags: { allow_jinja_file_extensions: true }"));
    expect(await reported(folder, "unknown-model")).toEqual([]);
  });
});

describe("dbt 2", () => {
  const files = { ...settings(), ...lastRun("2.0.0-alpha.4") };

  test("has case-sensitive hashdiffs by default", async () => {
    const folder = boats(datavault4dbt, { files });
    expect(await reported(folder, "case-blind-hashdiff")).toEqual([]);
    expect(await reported(folder, "differs-in-dbt-2")).toEqual([expect.stringContaining("false if dbt 1 has loaded")]);
  });

  test("takes no for a string", async () => {
    const folder = boats(datavault4dbt, {
      files: { ...files, ...settings("vars: { datavault4dbt.hashkey_input_case_sensitive: no }") },
    });
    expect(await reported(folder, "invalid-var")).toEqual([expect.stringContaining("any string counts as true")]);
  });

  test.each(["docs", "debug"])("is given its own command for the catalog by %s", async (command) => {
    const { stdout, stderr } = await boats(automateDv, { files }).run(command);
    expect(stdout + stderr).toContain("dbt compile --write-catalog");
    expect(stdout + stderr).not.toContain("dbt docs generate");
  });
});

describe("a package's version", () => {
  const listing = (name, version) => `packages: [{ package: Someone/${name}, version: ${version} }]`;
  const versionOf = (files) => loaded(files).packages.find(({ name }) => name === "datavault4dbt").version;
  const MARKER = "dbt_packages/datavault4dbt/macros/internal/metadata_processing/yaml_metadata_parser.sql";

  test("comes from the lock file, and decides where AutomateDV's config goes", async () => {
    const files = {
      dbt_packages: null,
      "packages.yml": listing("automate_dv", '[">=0.11.0", "<0.12.0"]'),
      "package-lock.yml": listing("automate_dv", "0.11.2"),
    };
    const folder = boats(automateDv, { sat: automateDv.sat({}, { config: { apply_source_filter: true } }), files });
    await folder.run("sql");
    expect(folder.read("models/sat_boat.sql")).toContain("apply_source_filter=true");
  });

  test("does not come from a lock file that the range has left behind", () => {
    const files = {
      "packages.yml": listing("datavault4dbt", '[">=2.0.0", "<=2.0.0"]'),
      "package-lock.yml": listing("datavault4dbt", "1.18.3"),
    };
    expect(versionOf(files)).toBe("2.0.0");
  });

  test("is not the stale one that the package states", async () => {
    const stale = installed("datavault4dbt", "1.4.1");
    expect(versionOf({ ...stale, "packages.yml": listing("datavault4dbt", "1.9.3") })).toBe("1.9.3");
    expect(versionOf({ ...stale, [MARKER]: "" })).toBe("1.12.5");
    const folder = boats(datavault4dbt, {
      stage: datavault4dbt.stage({ derived_columns: { sold: "!NO" } }),
      hub: datavault4dbt.hub({ additional_columns: ["slot"] }),
      files: { ...stale, [MARKER]: "" },
    });
    expect((await folder.json("sql")).codes).not.toContain("unsupported-by-version");
    expect(folder.read("models/stg_boats.sql")).toContain("string_default_dtype");
  });

  test("gets a note where the installed one is not the one asked for", async () => {
    const folder = boats(automateDv, { files: { "packages.yml": listing("automate_dv", "0.11.2") } });
    expect(await reported(folder, "package-not-installed")).toEqual([
      expect.stringContaining("asks for automate_dv 0.11.2"),
    ]);
  });

  test("decides what datavault4dbt calls its separator", async () => {
    const files = {
      ...settings('vars: { datavault4dbt.concat_string: "#" }'),
      ...installed("datavault4dbt", "1.18.3"),
    };
    expect(await reported(boats(datavault4dbt, { files }), "invalid-var")).toEqual([
      expect.stringContaining("calls it concat_string"),
    ]);
    expect(await reported(boats(datavault4dbt, { files, adapter: "fabric" }), "invalid-var")).toEqual([]);
  });
});

test("a folder may bear the name of a config key", async () => {
  const files = settings("models: { demo: { meta: { +tags: a } } }");
  expect(await reported(boats(automateDv, { files }), "config-without-plus")).toHaveLength(1);
  expect(
    await reported(boats(automateDv, { files: { ...files, "models/meta/a.sql": "" } }), "config-without-plus"),
  ).toEqual([]);
});

test("a rehash under dbt 2 is not promised one transaction", async () => {
  const { diagnostics } = await boats(datavault4dbt, { files: lastRun("2.0.0") }).json("rehash");
  expect(diagnostics.find(({ code }) => code === "untested-rehash").message).toContain("transaction");
});
