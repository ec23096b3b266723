import { Ajv } from "ajv";
import { load } from "js-yaml";
import { expect, test } from "vitest";
import { projectWithRaw, stages } from "../../support/vault.ts";

test("init prepares a project that validates, and a second run changes nothing", async () => {
  const subject = projectWithRaw({ ".dbtignore": null });
  expect((await subject.json("init", "--package", "automate_dv")).actions).toEqual({
    ".dbtignore": "created",
    ".dbtv-gen/dbtvault.schema.json": "created",
    "dbtvault.yml": "created",
  });
  expect(subject.read("dbtvault.yml")).toMatch(
    /^# yaml-language-server: \$schema=\.dbtv-gen\/dbtvault\.schema\.json\n/,
  );
  expect(load(subject.read("dbtvault.yml")).dbtvault.defaults).toEqual({
    package: "automate_dv",
    use_prefix: false,
    audit: "error",
  });
  expect(await subject.write({ "models/dbtvault.yml": stages("a") }).json("validate", "--strict")).toMatchObject({
    code: 0,
    codes: [],
  });
  expect((await subject.json("init", "--check")).code).toBe(0);
});

test("the copied schema stands alone", async () => {
  const subject = projectWithRaw({});
  await subject.run("init");
  const validate = new Ajv({ strictTypes: false }).compile(JSON.parse(subject.read(".dbtv-gen/dbtvault.schema.json")));
  expect(validate(load(stages("a")))).toBe(true);
  expect(validate(load(stages("a").replace("source_model", "source")))).toBe(false);
});

test("init keeps what is there, even under --overwrite, and covers the files that configs include", async () => {
  const subject = projectWithRaw({
    ".dbtignore": "# mine\r\ndbtvault.yml",
    "dbtvault.yml": "dbtvault:\n  defaults: !include models/[a].yml",
    "models/[a].yml": "use_prefix: true",
    "node_modules/dbtv-gen/schemas/dbtvault.json": "{}",
  });
  const { stdout } = await subject.run("init", "--overwrite");
  expect(stdout).toContain("$schema=node_modules/dbtv-gen/schemas/dbtvault.json");
  expect(subject.read("dbtvault.yml")).toBe("dbtvault:\n  defaults: !include models/[a].yml");
  expect(subject.read(".dbtignore")).toBe("# mine\r\ndbtvault.yml\r\n*.dbtvault.yml\r\nmodels/\\[a\\].yml\r\n");
  expect((await subject.json("validate")).codes).toEqual([]);
});

test.each([
  ["select 1 as id", "Next: describe your models"],
  ["{{ automate_dv.hub('hk', 'id', 'ldts', 'src', 'stg') }}", "Next: run dbtv-gen validate to check your hand-written"],
])("beside the model %s, init says: %s", async (sql, next) => {
  expect((await projectWithRaw({ "models/mine.sql": sql }).run("init")).stdout).toContain(next);
});
