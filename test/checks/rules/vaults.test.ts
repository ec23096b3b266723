// Small vaults that dbt loads without an error. Each file in vaults/ says in its first line what is special about it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project } from "../../support/cli.ts";

const FOLDER = join(import.meta.dirname, "vaults");

/** Mistakes that the config does not show. The page on rules lists them among its limits. */
const NOT_IN_THE_CONFIG = [
  "driving-key-swapped",
  "hashdiff-wider-than-payload",
  "hub-not-fed-by-satellite-stage",
  "satellite-on-coarser-key",
];

const EXPECTED = {
  "automate-dv-case-blind": ["note case-blind-default"],
  "business-date-as-ldts": ["note creation-date-as-load-date"],
  "clock-in-hashdiff": ["warning load-date-in-hashdiff"],
  "eff-sat-never-closes": ["note no-end-dating"],
  "eff-sat-wrong-open-end": ["warning never-closes"],
  "filter-wrapper-hides-rules": ["warning payload-not-in-hashdiff"],
  "fk-columns-swapped-two-sources": ["warning misordered-list"],
  "incremental-stage-replays": ["warning replayed-loads"],
  "key-cast-in-one-source": ["warning inconsistent-key"],
  "ldts-current-date-hwm": ["warning stalled-load-date"],
  "load-date-current-date": ["warning stalled-load-date"],
  "load-date-in-link-key": ["warning unstable-key"],
  "no-ghosts-empty-first-load": ["note empty-first-load"],
  "null-key-replaced-in-one-stage": ["warning inconsistent-key"],
  "payload-in-hub-key": ["warning payload-in-key"],
  "pit-without-ghosts": ["note pit-without-ghosts"],
  "rsrc-static-shared": ["warning shared-high-water-mark"],
  "sat-full-refresh": ["warning history-not-kept"],
  "sat-unique-key": ["warning rows-replaced"],
  "sat-v1-on-multi-active": ["warning wrong-type-for-parent"],
  "transaction-key-without-id": ["warning event-key-without-id"],
  "foreign-key-under-another-name": [],
  "same-hash-under-another-name": [],
  ...Object.fromEntries(NOT_IN_THE_CONFIG.map((name) => [name, []])),
};

function vault(name) {
  const casing = name === "automate-dv-case-blind" ? "" : "hash_content_casing: upper, ";
  return project({
    "dbt_project.yml": `name: demo\nvars: { ${casing}datavault4dbt.hashdiff_input_case_sensitive: true }\n`,
    "dbt_packages/datavault4dbt/dbt_project.yml": "name: datavault4dbt\nversion: 2.0.0\n",
    "models/dbtvault.yml": readFileSync(join(FOLDER, `${name}.yml`), "utf8"),
    "models/x_raw.sql": "select 1",
    "models/x_raw2.sql": "select 1",
    "models/x_as_of.sql": "select 1",
  });
}

test.each(readdirSync(FOLDER).map((file) => file.replace(".yml", "")))("%s", async (name) => {
  const subject = vault(name);
  const hasTwin = subject.read("models/dbtvault.yml").includes("package: automate_dv");
  for (const flags of hasTwin ? [[], ["--package", "plain_sql"]] : [[]]) {
    const { code, stdout } = await subject.run("validate", "--strict", "--json", ...flags);
    const found = JSON.parse(stdout).diagnostics.map((one) => `${one.severity} ${one.code}`);
    expect(found).toEqual(EXPECTED[name]);
    expect(code).toBe(found.some((one) => one.startsWith("warning")) ? 1 : 0);
  }
});

test.each([
  ["foreign-key-under-another-name", /name: INVENTORY_HK\b[^#]*?ref\('x_hub_item'\)[^#]*?field: ITEM_HK/],
  ["same-hash-under-another-name", /name: AB_PK\b[^#]*?ref\('x_lnk'\)[^#]*?field: AB_FK/],
])("%s gets its relationship", async (name, relationship) => {
  const subject = vault(name);
  await subject.run("sql");
  await subject.run("docs");
  expect(subject.read("models/schema.yml").replace(/ *#.*/g, "")).toMatch(relationship);
});
