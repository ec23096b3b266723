import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { Folder } from "../../support/cli.ts";
import { FILE, library, role, withColumns } from "./support.ts";

const inFolder = ({ actions }, folder = "models/metadv/") =>
  Object.keys(actions)
    .filter((path) => path.startsWith(folder) && actions[path] !== "removed")
    .map((path) => path.slice(folder.length, -".sql".length));

const VAULT = [
  "hub/hub_book",
  "hub/hub_reader",
  "link/link_loan",
  "sat/ma_sat_book__raw_loans",
  "sat/sat_reader__raw_readers",
  "stage/stg_raw_loans",
  "stage/stg_raw_readers",
];

test.each([
  ["datavault-uk/automate_dv", VAULT],
  ["scalefreecom/datavault4dbt", VAULT],
  ["dimensional", ["dim/dim_book", "dim/dim_reader", "fact/fact_loan"]],
  [
    "anchor",
    [
      "anchor/anchor_book",
      "anchor/anchor_reader",
      "attribute/attr_book__due_on",
      "attribute/attr_reader__full_name",
      "latest/latest_book",
      "latest/latest_reader",
      "tie/tie_loan",
    ],
  ],
])("%s gets its files, the last output's go, and a person's stay", async (name, files) => {
  const folder = library("", { "models/metadv/hub/mine.sql": "select 1" });
  await folder.run("sql", "--package", "plain_sql");
  const written = await folder.json("sql", "--package", name);
  expect(inFolder(written)).toEqual(files);
  const onDisk = Object.keys(folder.files()).filter((path) => path.startsWith("models/metadv/"));
  expect(onDisk.length).toBe(files.length + 2);
  expect((await folder.run("sql", "--check", "--package", name)).code).toBe(0);
});

test.each([
  ["automate_dv", /"link_loan"\."loan_book_hk" > "hub_book"\."book_hk"/],
  ["dimensional", /"fact_loan"\."book_id" > "dim_book"\."book_id"/],
  ["anchor", /"attr_reader__full_name"\."reader_id" > "anchor_reader"\."reader_id"/],
])("erd draws the relationships of %s", async (name, edge) => {
  expect((await library().run("erd", "--package", name)).stdout).toMatch(edge);
});

test("a dbtvault.yml adds a PIT, and the root's prefixes and target_path leave the derived names alone", async () => {
  const folder = library("", {
    "dbtvault.yml": "dbtvault: { defaults: { use_prefix: true, target_path: models/own, config: { tags: [dv] } } }",
    "models/dates.sql": "select 1",
    "models/dbtvault.yml": `dbtvault:
  models:
    - name: reader
      model_type: pit
      dbtvault_arguments:
        { source_model: hub_reader, src_pk: reader_hk, as_of_dates_table: dates, src_ldts: load_dt,
          stage_tables_ldts: { stg_raw_readers: load_dt },
          satellites: { sat_reader__raw_readers: { pk: { PK: reader_hk }, ldts: { LDTS: load_dt } } } }`,
  });
  const result = await folder.json("sql");
  expect([result.codes, inFolder(result), inFolder(result, "models/own/")]).toEqual([[], VAULT, ["pit_reader"]]);
  expect(folder.read("models/metadv/hub/hub_book.sql")).toContain('tags=["dv"]');
});

test("--output under model-paths moves the models, and docs follows them", async () => {
  const folder = library();
  await folder.run("sql");
  await folder.run("sql", "--output", "models/vault");
  await folder.run("docs");
  expect(Object.keys(folder.files()).filter((path) => path.includes("/hub/"))).toEqual(
    ["hub_book.sql", "hub_reader.sql", "schema.yml"].map((name) => `models/vault/hub/${name}`),
  );
});

test("--output elsewhere is a copy with its own clean-up", async () => {
  const [folder, outside] = [library(), new Folder({ "notes.sql": "mine" })];
  for (const args of [[], ["--output", "copy"], ["--output", outside.root], []])
    expect((await folder.json("sql", "--strict", ...args)).files.filter(({ action }) => action === "removed")).toEqual(
      [],
    );
  await folder.run("sql", "--package", "dimensional", "--output", outside.root);
  expect(Object.keys(outside.files())).toEqual([
    "dim/dim_book.sql",
    "dim/dim_reader.sql",
    "fact/fact_loan.sql",
    "notes.sql",
  ]);
  expect(folder.has("models/metadv/hub/hub_book.sql") && folder.has("copy/hub/hub_book.sql")).toBe(true);
});

test("init, debug and --select treat it as a config", async () => {
  const folder = library("", { ".dbtignore": null });
  expect((await folder.json("validate")).codes).toEqual(["config-not-ignored"]);
  await folder.run("init");
  expect(folder.read(".dbtignore")).toContain("\nmetadv.yml\n");
  expect((await folder.json("debug")).configs).toContainEqual({ path: FILE, models: 7 });
  expect(inFolder(await folder.json("sql", "--select", "type:hub"))).toEqual(VAULT.slice(0, 2));
});

test("a wrong --package or a needless --output is a wrong command line", async () => {
  expect(await library().json("sql", "--package", "ancor")).toMatchObject({
    code: 2,
    diagnostics: [{ hint: expect.stringContaining("anchor?") }],
  });
  expect((await library("", { [FILE]: null }).json("sql", "--output", "x")).code).toBe(2);
});

test.each(["automate_dv", "anchor"])("diff sees a changed key under %s", async (name) => {
  const folder = library(`package: ${name}`);
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=a", "-c", "user.email=a@example.com", ...args], { cwd: folder.root });
  git("init", "-q");
  git("add", "-A");
  git("commit", "-qm", "first");
  folder.env = { PATH: process.env.PATH };
  expect((await folder.json("diff")).changes).toEqual([]);
  folder.edit(
    FILE,
    "        - { name: due_on",
    "        - { name: branch, target: [{ target_name: book }] }\n        - { name: due_on",
  );
  expect((await folder.run("diff", "--fail-on", "breaking")).code).toBe(1);
});

test.each(["out", "."])("a copy in %s for another package leaves the models and their macros", async (output) => {
  const folder = library("package: plain_sql", { "dbtvault.yml": "dbtvault: {}" });
  await folder.run("sql");
  const before = folder.files();
  expect(Object.keys(before)).toContain("macros/dbtv_plain_sql.sql");
  expect((await folder.run("sql", "--package", "anchor", "--output", output)).code).toBe(0);
  expect(folder.files()).toMatchObject(before);
  expect((await folder.json("sql", "--package", "anchor")).actions["macros/dbtv_plain_sql.sql"]).toBe("removed");
});

test("with a pack of the user's, docs and erd say why they leave it out, and nothing is removed", async () => {
  const folder = library("templates-dir: packs", {
    "packs/mine/templates.yml": 'entity: { a: { template: a.sql, filename: "{entity_name}.sql" } }',
    "packs/mine/a.sql": "select 1",
  });
  await folder.run("sql");
  await folder.run("docs");
  const before = folder.files();
  for (const command of ["docs", "erd"])
    expect((await folder.json(command, "--package", "mine")).codes).toContain("pack-not-described");
  expect(folder.files()).toEqual(before);
});

test.each([
  ["plain_sql", "enforced", true],
  ["automate_dv", "enforced", true],
  ["automate_dv", "documented", false],
  ["datavault4dbt", "enforced", false],
])("under %s, %s, a link's satellite skips rows without a partner: %s", async (name, level, skips) => {
  const columns = { x: role("aa", "a", 0), y: role("aa", "a", 1), since: "{ attribute_of: aa }" };
  const folder = withColumns(columns, `relationships: ${level}`);
  for (const command of ["sql", "docs"]) await folder.run(command, "--package", name);
  const sql = folder.read("models/metadv/sat/sat_aa__raw.sql");
  expect(sql.includes("staged.aa_a_1_hk is null or staged.aa_a_2_hk is null")).toBe(skips);
  expect(folder.read("models/metadv/sat/schema.yml")).toContain("ref('link_aa')");
});

test.each([
  ["postgres", "", ["name-too-long"]],
  ["postgres", "config: { materialized: ephemeral }", []],
  ["duckdb", "", []],
])("a derived name of over 63 characters on %s %s", async (type, setting, codes) => {
  const folder = withColumns({ id: "{ target_name: a }", ["x".repeat(56)]: "{ attribute_of: a }" }, setting);
  folder.write({ "profiles.yml": `demo: { outputs: { dev: { type: ${type} } } }` });
  const found = (await folder.json("validate", "--package", "anchor")).codes;
  expect(found.filter((code) => code === "name-too-long")).toEqual(codes);
});
