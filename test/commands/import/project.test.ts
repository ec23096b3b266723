import { describe, expect, test } from "vitest";
import { projectWithRaw, stages } from "../../support/vault.ts";
import { hub, importOne, projectFile, withPackage } from "./support.ts";

const generated = async (subject) => {
  expect((await subject.run("sql", "--overwrite")).code).toBe(0);
  return subject.read("models/m.sql");
};

describe("what dbtv-gen would add by itself is kept out:", () => {
  test("its materialization, where dbt's view applied", async () => {
    expect((await importOne(hub())).entry.config).toEqual({ materialized: "view" });
  });

  test("its materialization, where a properties file gives one", async () => {
    const files = { "models/schema.yml": "models: [{ name: m, config: { materialized: table } }]" };
    const { subject } = await importOne(`{{ automate_dv.stage(source_model="raw") }}`, files);
    expect(await generated(subject)).not.toContain("materialized");
  });

  test("pit_incremental, under a folder's incremental", async () => {
    const pit = `{{ automate_dv.pit("HK", none, "raw", var("sats"), {"raw": "L"}, "L", "raw") }}`;
    const { subject } = await importOne(pit, projectFile("models: { +materialized: incremental }"));
    expect(await generated(subject)).toMatch(/^\{#- Generated.*\n\{\{ automate_dv.pit/);
  });

  test("the root config's defaults", async () => {
    const defaults = {
      use_prefix: true,
      target_path: "models/other",
      package: "plain_sql",
      custom_macros: { hub: "my_hub" },
      arguments: { src_extra_columns: "NOTE", src_ldts: "LDTS" },
      config: { tags: ["vault"], meta: { owner: "a", team: "b" } },
    };
    const files = { "dbtvault.yml": JSON.stringify({ dbtvault: { defaults } }) };
    const { subject, args } = await importOne(`{{ config(meta={"team": "b"}) }}${hub()}`, files);
    expect(args).toEqual({
      source_model: "raw",
      src_pk: "HK",
      src_nk: "ID",
      src_source: "RSRC",
      src_extra_columns: null,
    });
    expect((await generated(subject)).replace(/.*\n/, "").replace(/\s+/g, " ")).toBe(
      `{{ config(meta={"team": "b"}, materialized="view") }} {{ automate_dv.hub( src_pk="HK", src_nk="ID", src_ldts="LDTS", src_source="RSRC", source_model="raw" ) }} `,
    );
  });

  test("a setting under meta, which this version never read", async () => {
    const sql = `{{ config(meta={"is_auto_end_dating": true}) }}${hub()}`;
    const { left } = await importOne(sql, withPackage("automate_dv", "0.10.2"));
    expect(left.reason).toBe("once generated, is_auto_end_dating would be true instead of absent");
  });

  test("meta, which a fork may not read", async () => {
    const fork = { dbt_packages: null, "packages.yml": "packages: [{ local: ../automate-dv }]" };
    const { subject } = await importOne(`{{ config(is_auto_end_dating=true) }}${hub()}`, fork);
    expect(await generated(subject)).toContain('config(materialized="view", is_auto_end_dating=true)');
  });

  test("the other namespace that --package asks for", async () => {
    const { left } = await projectWithRaw({ "models/m.sql": hub() }).json("import", "--package", "dbtvault");
    expect(left[0].reason).toBe("once generated, it would call dbtvault.hub instead of automate_dv.hub");
  });
});

describe("an existing config", () => {
  const block = stages("stg");

  test.each([
    ["with comments and CRLF", `# Ours\n${block}    # more to come\n`.replaceAll("\n", "\r\n")],
    ["without a last line break", block.trimEnd()],
    ["with keys after its models", `${block}  defaults: { arguments: { src_ldts: OTHER } }\n`],
    ["in brackets", "dbtvault: { models: [] }\n"],
    ["without models", "dbtvault:\n    defaults: {}\n"],
    ["that is empty", "# Nothing yet\n"],
  ])("%s is added to", async (_, before) => {
    const { subject, entry } = await importOne(`-- Why\nselect * from (\n${hub()}\n) a`, {
      "models/dbtvault.yml": before,
    });
    expect(entry.wrapper).toBe("select * from (\n{{ call }}\n) a\n");
    const rest = [...subject.read("models/dbtvault.yml")];
    const kept = [...before].every((character) => rest.splice(0, rest.indexOf(character) + 1).length > 0);
    expect([kept, await generated(subject)]).toEqual([true, expect.stringContaining('src_ldts="LDTS"')]);
  });

  test("keeps its name, encoding and prefixes", async () => {
    const before = Buffer.from("\ufeffdbtvault:\n  defaults: { use_prefix: true }\n", "utf16le");
    const subject = projectWithRaw({ "models/dbtvault.yaml": before, "models/hub_book.sql": hub() });
    expect((await subject.json("import")).actions).toEqual({
      ".dbtignore": "updated",
      "models/dbtvault.yaml": "updated",
    });
    expect(subject.read("models/dbtvault.yaml")).toContain([..."name: book"].join("\0"));
  });

  test("whose models are included is left alone", async () => {
    const { left } = await importOne(hub(), {
      "models/dbtvault.yml": "dbtvault:\n  models: !include a.dbtvault.yml\n",
      "models/a.dbtvault.yml": "[]",
    });
    expect(left.reason).toBe("nothing can be added to the models of models/dbtvault.yml");
  });

  test("that is broken stops the import", async () => {
    const subject = projectWithRaw({
      "models/m.sql": hub(),
      "dbtvault.yml": "dbtvault:\n  defaults: { use_prefx: true }\n",
    });
    expect(await subject.json("import")).toMatchObject({ code: 1, codes: ["unknown-key"], files: [] });
  });

  test("that describes a model otherwise than its file gets a warning", async () => {
    const { subject } = await importOne(hub());
    const { diagnostics, described } = await subject.write({ "models/m.sql": hub(`"NEW"`) }).json("import");
    expect(described).toEqual(["m"]);
    expect(diagnostics).toMatchObject([
      { code: "differs-from-config", message: expect.stringContaining('"HK" instead of "NEW"') },
    ]);
  });
});

test("a mistake that several models share leaves those, and no others", async () => {
  const odd = hub().replace('"LDTS"', '{"a": "b"}');
  const { imported, left } = await projectWithRaw({
    "models/a.sql": odd,
    "models/b.sql": odd,
    "models/c.sql": hub(),
  }).json("import");
  expect([imported, left].map((models) => models.map(({ name }) => name))).toEqual([["c"], ["a", "b"]]);
});

test("import changes no SQL, adds to .dbtignore, and may be run again at each step", async () => {
  const subject = projectWithRaw({
    ".dbtignore": "old.sql\n",
    "models/old.sql": hub(),
    "models/a.sql": hub(),
    "models/b.sql": hub(),
  });
  const before = subject.files();
  await subject.run("import", "--dry-run");
  await subject.run("import", "--strict");
  expect(subject.files()).toEqual(before);
  expect((await subject.json("import", "-s", "a")).imported).toEqual([
    { name: "a", type: "hub", path: "models/a.sql", config: "models/dbtvault.yml" },
  ]);
  expect(subject.files()).toEqual({
    ...before,
    ".dbtignore": "old.sql\ndbtvault.yml\n*.dbtvault.yml\n",
    "models/dbtvault.yml": expect.any(String),
  });
  await subject.run("sql", "--overwrite");
  expect(await subject.json("import", "-s", "a")).toMatchObject({ code: 0, imported: [], files: [] });
  expect((await subject.json("import", "-s", "type:hub")).imported).toMatchObject([{ name: "b" }]);
  expect(await subject.json("import", "--check")).toMatchObject({ code: 0, imported: [], described: ["b"] });
  expect((await subject.json("import", "-s", "c")).codes).toEqual(["nothing-selected"]);
});
