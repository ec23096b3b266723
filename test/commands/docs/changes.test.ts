import { expect, test } from "vitest";
import { CATALOG, CONFIG, docs, MACRO, SCHEMA, smallVault, testsIn } from "./support.ts";

async function documented(files = {}) {
  const project = smallVault(files);
  await docs(project);
  return project;
}

const withDefault = (line: string) => ({ "dbtvault.yml": `dbtvault:\n  defaults:\n    ${line}\n` });
const dropSatellite = (project) =>
  project.write({ [CONFIG]: project.read(CONFIG).replace(/ {4}- name: sat_customer.*/s, "") });

test.each(['dbt_version: "1.7"', 'dbt_version: "1.9"', "relationships: enforced"])(
  "to and from %s gives what a first run would",
  async (line) => {
    const project = await documented();
    const before = project.read(SCHEMA);
    project.write(withDefault(line));
    await docs(project);
    expect(project.read(SCHEMA)).not.toBe(before);
    expect(project.read(SCHEMA)).toBe((await documented(withDefault(line))).read(SCHEMA));
    project.write({ "dbtvault.yml": null });
    await docs(project);
    expect(project.read(SCHEMA)).toBe(before);
  },
);

test("a marked test keeps a person's settings through a change of dialect", async () => {
  const project = await documented();
  project.edit(SCHEMA, '"1 != 1"  # dbtv-gen\n', '"1 != 1"  # dbtv-gen\n                severity: warn  # for now\n');
  project.write(withDefault('dbt_version: "1.9"'));
  expect((await docs(project)).warnings).toEqual([]);
  expect(project.read(SCHEMA)).toContain(`- relationships:  # dbtv-gen
              config:
                where: "1 != 1"  # dbtv-gen
                severity: warn  # for now
              to: ref('hub_customer')
              field: CUSTOMER_HK
`);
});

test("a person's data_tests key gets a warning before dbt 1.8", async () => {
  const schema = "models:\n  - name: hub_customer\n    columns:\n      - {name: customer_hk, data_tests: [unique]}\n";
  const project = smallVault({ [SCHEMA]: schema, ...withDefault('dbt_version: "1.7"') });
  expect((await docs(project)).warnings).toEqual(["tests-not-read"]);
});

test("a marked description follows the config, until its mark is deleted", async () => {
  const project = await documented();
  project.edit(CONFIG, "A customer.", "A client.");
  await docs(project);
  project.edit(SCHEMA, "A client.  # dbtv-gen", "A client.");
  project.edit(CONFIG, "A client.", "A buyer.");
  await docs(project);
  expect(project.read(SCHEMA)).toContain("description: A client.\n");
});

test("a test that a person adds later takes the place of the marked one", async () => {
  const project = await documented();
  project.edit(
    SCHEMA,
    "- unique  # dbtv-gen\n",
    "- unique  # dbtv-gen\n          - unique: {config: {severity: warn}}\n",
  );
  await docs(project);
  expect(project.read(SCHEMA)).not.toContain("unique  # dbtv-gen");
  expect(testsIn(project.read(SCHEMA), "hub_customer")).toEqual(["customer_hk not_null", "customer_hk unique"]);
});

test("a column that is gone is removed, unless a person described it", async () => {
  const project = await documented();
  project.edit(SCHEMA, "- name: CITY\n", "- name: CITY\n        description: Mine.\n");
  project.edit(CONFIG, "[CITY, EMAIL]", "[PHONE]");
  project.write({ [CATALOG]: project.read(CATALOG).replaceAll("city", "phone").replaceAll("email", "phone") });
  await docs(project);
  expect(project.read(SCHEMA).match(/CITY|EMAIL|PHONE|Mine/g)).toEqual(["CITY", "Mine", "PHONE"]);
});

test("without the catalog, what it told stays, also in an entry that moves", async () => {
  const project = await documented();
  const before = project.read(SCHEMA);
  project.write({ [CATALOG]: null });
  await docs(project);
  expect(project.read(SCHEMA)).toBe(before);
  project.write(withDefault("target_path: models/moved"));
  await docs(project);
  expect(project.read("models/moved/schema.yml")).toBe(before);
  expect(project.has(SCHEMA)).toBe(false);
});

test("a removed model takes its entry and the unused macro along, but not under --select", async () => {
  const project = smallVault();
  await project.run("sql");
  await docs(project);
  dropSatellite(project);
  await docs(project, "--select", "hub_customer");
  expect([project.read(SCHEMA).includes("sat_customer"), project.has(MACRO)]).toEqual([true, true]);
  await docs(project);
  expect([project.read(SCHEMA).includes("sat_customer"), project.has(MACRO)]).toEqual([false, false]);
});

test("a removed model's entry keeps what a person added", async () => {
  const project = await documented();
  project.edit(SCHEMA, "- name: CITY\n", "- name: CITY\n        description: Mine.\n");
  dropSatellite(project);
  expect((await docs(project)).warnings).toEqual(["outdated-entry"]);
  expect(project.read(SCHEMA).split("sat_customer")[1]).toBe(
    "  # dbtv-gen\n    columns:\n      - name: CITY\n        description: Mine.\n        data_type: text\n",
  );
});

test("a model that a person now writes by hand keeps its tests", async () => {
  const project = await documented();
  const before = project.read(SCHEMA);
  dropSatellite(project);
  project.write({ "models/sat_customer.sql": "select 1" });
  await docs(project);
  expect(project.read(SCHEMA)).toBe(before);
});

test("a person's entry in another file replaces the marked one; two of a person's get a warning", async () => {
  const project = await documented();
  const entry = "models:\n  - name: hub_customer\n";
  project.write({ "models/a.yml": entry });
  expect((await docs(project)).warnings).toEqual([]);
  expect(project.read(SCHEMA)).not.toContain("name: hub_customer");
  project.write({ "models/b.yml": entry });
  expect((await docs(project)).warnings).toEqual(["described-twice"]);
});

test.each([
  ["exists nowhere", {}, []],
  ["is written by hand", { "models/dim_city.sql": "select 1" }, ["city relationships dim_city.id"]],
  ["is a snapshot", { "snapshots/all.sql": "{% snapshot dim_city %}" }, ["city relationships dim_city.id"]],
  [
    "is in a package",
    { "dbt_packages/geo/dbt_project.yml": "name: geo", "dbt_packages/geo/models/dim_city.sql": "select 1" },
    ["city relationships dim_city.id"],
  ],
  ["is a seed", { "seeds/dim_city.csv": "id" }, ["city relationships dim_city.id"]],
])("a parent that %s", async (_, files, expected) => {
  const project = smallVault(files);
  project.edit(CONFIG, "model_type: sat\n", "model_type: sat\n      columns: {CITY: {references: dim_city.id}}\n");
  await docs(project);
  expect(testsIn(project.read(SCHEMA), "sat_customer").filter((line) => line.startsWith("city"))).toEqual(expected);
});
