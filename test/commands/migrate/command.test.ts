import { dump } from "js-yaml";
import { describe, expect, test } from "vitest";
import { project, shop } from "../../support/cli.ts";
import { PAYLOAD, smallVault, vaultConfig } from "../../support/small-vault.ts";
import { commit, git } from "../diff/support.ts";

const CONFIG = "models/dbtvault.yml";
const FIRST = "macros/dbtv_migrations/0001_c_sat.sql";
const SOURCES = "version: 2\nsources: [{name: crm, tables: [{name: raw}, {name: dates}]}]\n";

const configOf = (vault = {}) => ({ [CONFIG]: vaultConfig("plain_sql", smallVault("plain_sql", "c", vault)) });
const sat = (payload, rest = {}) => ({ sats: { sat: { payload, ...rest } } });
const WIDER = sat([...PAYLOAD, "email"]);
const TWO = { sats: { sat: { payload: ["name", "phone"] }, b: { payload: ["fax"] } } };

async function changed(before, after, files = {}) {
  const folder = project({ ...configOf(before), "models/sources.yml": SOURCES, ...files });
  await folder.run("sql");
  return commit(folder).write(configOf(after));
}

const planIn = (folder, path = FIRST) => JSON.parse(/%\}(.*)\{% endmacro/s.exec(folder.read(path))[1]);
const migrations = (folder) => Object.keys(folder.files()).filter((path) => path.includes("dbtv_migrations/"));

test("with nothing to migrate it says so and writes nothing", async () => {
  const folder = await changed({}, { sats: { sat: { payload: PAYLOAD }, more: { payload: ["name"] } } });
  const before = folder.files();
  expect(await folder.run("migrate")).toMatchObject({ code: 0, stdout: "Nothing to migrate since HEAD.\n" });
  expect(await folder.json("migrate")).toMatchObject({ migration: null, steps: [], files: [] });
  expect(folder.files()).toEqual(before);
});

test("it writes all that the migration needs, and prints the steps", async () => {
  const folder = await changed({}, WIDER);
  const { migration, steps, tables, codes } = await folder.json("migrate");
  expect([migration, tables, codes]).toEqual([FIRST, ["c_sat"], []]);
  expect(steps).toHaveLength(3);
  const { stdout } = await folder.run("migrate");
  for (const step of steps) expect(stdout).toContain(`   ${step}\n`);
  expect(stdout).toContain("c_sat: adds email; recomputes hashdiff");
  for (const command of ["sql", "migrate"]) expect((await folder.json(command, "--check", "--strict")).code).toBe(0);
});

describe("run again", () => {
  test("before the commit it replaces the migration, and removes it once the change is undone", async () => {
    const folder = await changed({}, WIDER);
    await folder.run("migrate");
    await folder.write(configOf(sat([...PAYLOAD, "mail"]))).run("migrate");
    expect(migrations(folder)).toEqual([FIRST]);
    expect(folder.read(FIRST)).not.toContain("email");
    await folder.write(configOf()).run("migrate");
    expect(git(folder.root, "diff", "--ignore-blank-lines") + git(folder.root, "ls-files", "--others")).toBe("");
  });

  test("after the commit it starts there, whatever the ref", async () => {
    const folder = await changed({}, WIDER);
    await folder.run("migrate");
    expect(await commit(folder).json("migrate", "HEAD~1")).toMatchObject({ migration: null, codes: [] });
    const { migration } = await folder.write(configOf(sat([...PAYLOAD, "email", "web"]))).json("migrate", "HEAD~1");
    expect(migration).toBe("macros/dbtv_migrations/0002_c_sat.sql");
    const added = planIn(folder, migration).tables[0].columns.filter(({ was }) => !was);
    expect(added.map(({ name }) => name)).toEqual(["web"]);
    expect((await folder.json("diff", "HEAD~1", "--fail-on", "unmigrated")).code).toBe(0);
  });

  test("it keeps a migration whose change was committed without it", async () => {
    const folder = await changed({}, WIDER);
    await folder.run("migrate");
    git(folder.root, "commit", "--all", "--message", "Without new files");
    expect(await folder.json("migrate")).toMatchObject({ migration: null, files: [] });
  });

  test("it keeps an edited migration", async () => {
    const folder = await changed({}, WIDER);
    await folder.run("migrate");
    expect(await folder.edit(FIRST, "Commit", "Keep").json("migrate")).toMatchObject({ code: 1, files: [] });
  });
});

test("two migrations with one number stop sql and migrate", async () => {
  const folder = await changed({}, WIDER);
  await folder.run("migrate");
  folder.write({ "macros/dbtv_migrations/0001_theirs.sql": "" });
  for (const command of ["sql", "migrate"]) expect((await folder.json(command)).codes).toEqual(["duplicate-migration"]);
});

test("where one column goes and another comes it asks, and the answer undoes the mark", async () => {
  const folder = shop();
  const [config] = Object.keys(folder.files()).filter(
    (path) =>
      /dbtvault\.yml$/.test(path) && /model_type: sat\n/.test(folder.read(path)) && /EMAIL/.test(folder.read(path)),
  );
  commit(folder);
  for (const [path, text] of Object.entries(folder.files()))
    if (/dbtvault\.yml$|\.csv$/.test(path) && !path.startsWith(".git"))
      folder.write({ [path]: text.replace(/\bEMAIL\b/g, "MAIL") });
  const before = folder.read(config);
  const { diagnostics } = await folder.json("migrate");
  expect(diagnostics.find(({ code }) => code === "possible-rename").hint).toContain("{MAIL: {renamed_from: EMAIL}}");
  expect(folder.read(config).replace(/ *(columns:\n *)?EMAIL: \{ kept: true \}\n/, "")).toBe(before);
  folder.edit(config, "EMAIL: { kept: true }", "EMAIL: { kept: true }\n        MAIL: { renamed_from: EMAIL }");
  expect((await folder.run("migrate")).stdout).toContain("renames EMAIL to MAIL");
  expect(folder.read(config)).not.toContain("kept");
});

test.each([
  ["none", ""],
  ["one", 'on-run-start: "grant usage on schema x to y" # why\n'],
  ["a list", "on-run-start:\n  - grant usage on schema x to y # why\n"],
  ["a flow list", "on-run-start: [grant usage on schema x to y] # why\n"],
])("the hook joins %s", async (_, hooks) => {
  const folder = await changed({}, WIDER, { "dbt_project.yml": `name: demo\n${hooks}profile: demo\n` });
  expect((await folder.json("migrate")).codes).toEqual([]);
  expect((await folder.json("sql")).codes).toEqual([]);
  if (hooks) expect(folder.read("dbt_project.yml")).toMatch(/(?=.*# why).*grant usage.*dbtv_check_migrations/s);
});

test("it records the settings, and the catalog's type", async () => {
  const columns = { EMAIL: { name: "EMAIL", type: "VARCHAR(40)", index: 1 } };
  const folder = await changed({}, WIDER, {
    "dbt_project.yml": "name: demo\nvars: {hash: \"{{ env_var('HASH') }}\"}\n",
    "target/catalog.json": JSON.stringify({ nodes: { "model.demo.c_stage": { columns } } }),
  });
  await folder.run("migrate");
  const { settings, tables } = planIn(folder);
  expect(settings).toMatchObject({ hash: "{{ env_var('HASH') }}", concat_string: null });
  expect(folder.read(FIRST)).not.toContain("{{");
  expect(tables[0].columns.find(({ name }) => name === "email").type).toBe("VARCHAR(40)");
});

test("a hashdiff that already covered a new column is recomputed", async () => {
  const folder = await changed(sat(PAYLOAD, { hashed: [...PAYLOAD, "email"] }), WIDER);
  expect((await folder.run("migrate")).stdout).toContain("adds email; recomputes hashdiff");
});

test("a renamed business key changes no hash", async () => {
  const hub = { columns: { no: { renamed_from: "id" } } };
  const folder = await changed(
    { withLink: true },
    { withLink: true, id: "no", hubKey: ["no"], linkKey: ["no", "shop"], hub },
  );
  expect(await folder.json("migrate")).toMatchObject({ tables: ["c_hub"], codes: [] });
  expect(planIn(folder, "macros/dbtv_migrations/0001_c_hub.sql").maps).toEqual([]);
  expect((await folder.json("diff", "--fail-on", "unmigrated")).code).toBe(0);
});

test.each([
  ["would merge the keys", { id: ["id", "shop"], hubKey: ["id", "shop"] }, { id: ["id", "shop"], hubKey: ["id"] }],
  ["has not stored its new business key shop", {}, { id: ["id", "shop"], hubKey: ["id", "shop"] }],
  ["shop, which neither the table", {}, { hubKey: ["id", "shop"] }],
  ["email, which neither the table", {}, sat(PAYLOAD, { hashed: [...PAYLOAD, "email"] })],
  ["name is made in another way", {}, { derived: { name: "upper(name)" } }],
  [
    "renamed from phon, which it did not load",
    {},
    sat(["name", "tel", "fax"], { columns: { tel: { renamed_from: "phon" } } }),
  ],
  ["phone would take the name of fax", {}, sat(["name", "fax"], { columns: { fax: { renamed_from: "phone" } } })],
  ["may be that table under a new name", {}, { sats: { other: { payload: PAYLOAD } } }],
  [
    "renamed from c_sta, which the vault did not have",
    {},
    { sats: { sat: { payload: PAYLOAD }, b: { payload: ["x"], renamed_from: "c_sta" } } },
  ],
  ["its grain changes", {}, sat(PAYLOAD, { member: "kind" })],
  ["a run replaces loaded rows", {}, sat(PAYLOAD, { config: { materialized: "table" } })],
  [
    "their histories cannot be merged",
    { sats: { sat: { payload: ["name", "fax"] }, b: { payload: ["phone", "web"] } } },
    { sats: { sat: { payload: ["name"] }, b: { payload: ["web"] }, both: { payload: ["fax", "phone"] } } },
  ],
  ["it takes phone from c_sat", TWO, { sats: { sat: { payload: ["name"] }, b: { payload: ["phone", "fax"] } } }],
  ["it takes name and phone from c_sat", TWO, { sats: { b: { payload: PAYLOAD } } }],
])("it refuses, and writes nothing: %s", async (reason, before, after) => {
  const folder = await changed(before, after);
  const { code, diagnostics, files, steps } = await folder.json("migrate");
  expect([code, files, steps]).toEqual([1, [], []]);
  expect(diagnostics[0]).toMatchObject({
    code: "cannot-migrate",
    file: CONFIG,
    message: expect.stringContaining(reason),
  });
  expect(diagnostics[0].hint).toBeDefined();
});

test("it refuses while an edited model would load on in the old way", async () => {
  const folder = await changed({}, {});
  commit(folder.edit("models/c_sat.sql", "with staged", "with  staged")).write(configOf(WIDER));
  expect(await folder.json("migrate")).toMatchObject({ code: 1, files: [], steps: [] });
});

test("a column that is declared new may start empty in another satellite", async () => {
  const b = { payload: ["phone", "fax"], columns: { phone: { renamed_from: null } } };
  const folder = await changed(TWO, { sats: { sat: { payload: ["name"] }, b } });
  expect(await folder.json("migrate")).toMatchObject({ code: 0, tables: ["c_sat", "c_b"] });
});

test("migrate and diff name the column that a split leaves behind, and the hint keeps it", async () => {
  const split = (rest) => ({ sats: { a: { payload: ["name"], ...rest }, b: { payload: ["phone"] } } });
  const folder = await changed({}, split());
  expect((await folder.json("migrate")).diagnostics).toMatchObject([
    { code: "column-left-behind", message: expect.stringContaining("takes fax.") },
  ]);
  const { stdout } = await folder.run("diff");
  expect(stdout).toContain("c_sat: It is removed, and its history is copied to c_a and c_b. That of fax is not");
  expect(stdout).not.toContain("renamed");
  folder.write(configOf(split({ renamed_from: "c_sat" })));
  expect((await folder.json("migrate")).codes).toEqual([]);
  expect(folder.read(FIRST.replace("c_sat", "c_a"))).toContain("keeps phone and fax");
});

const SPLIT = { sats: { sat: { payload: ["name", "phone"] }, b: { payload: ["fax"] } } };

test.each([
  [["dim loses fax, which moves from c_sat to c_b."], SPLIT, { satellites: ["c_sat"] }],
  [["dim loses fax, which c_sat no longer loads."], sat(["name", "phone"]), {}],
  [[], SPLIT, {}],
])("of a dimension it says %j", async (messages, after, args) => {
  const dim = { name: "dim", model_type: "dimension", dbtvault_arguments: { parent: "c_hub", ...args } };
  const folder = await changed({}, after, { "models/star/dbtvault.yml": vaultConfig("plain_sql", [dim]) });
  expect((await folder.json("migrate")).diagnostics.map(({ message }) => message)).toEqual(messages);
});

test.each([
  [
    "c_sat: renames fax to phone; renames phone to fax",
    sat(PAYLOAD, { columns: { phone: { renamed_from: "fax" }, fax: { renamed_from: "phone" } } }),
  ],
  [
    "leaves loud null in loaded rows, so the next load adds a version",
    { ...sat([...PAYLOAD, "loud"]), derived: { loud: "upper(name)" } },
  ],
])("the summary says: %s", async (text, after) => {
  expect((await (await changed({}, after)).run("migrate")).stdout).toContain(text);
});

test("the comments of a config survive", async () => {
  const yamlOf = (vault) => dump(JSON.parse(configOf(vault)[CONFIG])).replace(/\n/g, " # why\n# more\n");
  const edited = yamlOf(sat(["name", "phone"]));
  const folder = (await changed({}, {})).write({ [CONFIG]: edited });
  await folder.run("migrate");
  expect(folder.read(CONFIG)).toContain("fax: { kept: true }");
  expect(folder.read(CONFIG).replace(/ *columns:\n *fax: \{ kept: true \}\n/, "")).toBe(edited);
});

describe("diff", () => {
  test.each([
    ["a new column", WIDER],
    ["a new key", { hubKey: ["!crm", "id"] }],
    ["a rename", sat(["name", "a_phone", "fax"], { columns: { a_phone: { renamed_from: "phone" } } })],
    ["a new name", { sats: { other: { payload: PAYLOAD, renamed_from: "c_sat" } } }],
    ["a split", { sats: { a: { payload: ["name"] }, b: { payload: ["phone", "fax"] } } }],
  ])("points to migrate for %s, and then names the migration", async (_, after) => {
    const folder = await changed({}, after);
    const unmigrated = await folder.run("diff", "--fail-on", "unmigrated");
    expect(unmigrated).toMatchObject({ code: 1, stdout: expect.stringContaining("dbtv-gen migrate") });
    await folder.run("migrate");
    const { code, changes } = await folder.json("diff", "--fail-on", "unmigrated");
    expect(changes.find(({ impact }) => impact !== "safe").migration).toMatch(/^0001_/);
    expect(code).toBe(0);
  });

  test("does not count a migration that the config has moved on from", async () => {
    const folder = await changed({}, WIDER);
    await folder.run("migrate");
    folder.write(configOf(sat([...PAYLOAD, "email", "web"])));
    expect((await folder.json("diff", "--fail-on", "unmigrated")).code).toBe(1);
  });
});
