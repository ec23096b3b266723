// The rows that boats/ must hold on every warehouse after its loads 1, 2 and 2 again.
import { hash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";

export const BOATS = fileURLToPath(new URL("boats", import.meta.url));

const md5 = (text) => hash("md5", text);
// biome-ignore lint/suspicious/noTemplateCurlyInString: Spark would replace it.
const NOTE = "it's C:\\data ${home}\\";
const NAMES = ["Tern", "Gull", "Skua", "Auk", "Late"];
const NEWEST = [
  ["B1", "Skua"],
  ["B2", "Late"],
  ["B3", "Auk"],
  ["B9", "Hulk"],
];
const [FIRST, SECOND] = ["2020-01-01 12:00:00", "2020-01-02 12:00:00"];

/** By table: some of its columns, and their rows. */
const EXPECTED = {
  stg_boats: [
    ["boat no", "boat_name", "place"],
    ["B1", "Skua", "2"],
    ["B2", "Late", "1"],
    ["B3", "Auk", "1"],
  ],
  hub_boat: [["boat_hk", "boat no", "note"], ...["B1", "B2", "B3"].map((boat) => [md5(boat), boat, NOTE])],
  sat_boat: [["hash diff", "order"], ...NAMES.map((name) => [md5(name.toUpperCase()), name])],
  // The first snapshot of B2 does not show its late row, B3 gets that of the first date too, and 2999 has none yet.
  pit_boat: [
    ["boat_hk", "as_of_date", "sat_boat_ldts"],
    [md5("B1"), FIRST, "2020-01-01 00:00:00"],
    [md5("B2"), FIRST, "2020-01-01 00:00:00"],
    [md5("B3"), FIRST, "1900-01-01 00:00:00"],
    [md5("B1"), SECOND, "2020-01-02 00:00:00"],
    [md5("B2"), SECOND, "2020-01-01 06:00:00"],
    [md5("B3"), SECOND, "2020-01-02 00:00:00"],
  ],
  bridge_boat: [
    ["as_of_date", "link_berth_hk"],
    [FIRST, md5("B1||H1")],
    [FIRST, md5("B2||H1")],
    [SECOND, md5("B1||H2")],
    [SECOND, md5("B2||H1")],
    [SECOND, md5("B3||H2")],
  ],
  dim_boat: [["boat_id", "boat_name"], ...NEWEST],
  latest_boat: [["boat_id", "boat_name"], ...NEWEST],
  attr_boat__boat_name: [
    ["boat_name", "record_source"],
    ...NAMES.map((name) => [name, "it's C:\\data"]),
    ["Hulk", "raw_wrecks"],
  ],
};

export async function loadsTheBoats(project) {
  await project.gen("sql");
  for (const load of ["1", "2", "2"]) {
    project.env.LOAD = load;
    await project.dbt("run");
  }
  expectBoats(await project.database.tables(Object.keys(EXPECTED)));
}

/** Hex digits are compared in lower case, since some warehouses store them as text in upper case. */
function expectBoats(tables) {
  for (const [name, [columns, ...rows]] of Object.entries(EXPECTED)) {
    const indexes = columns.map((column) => tables[name].columns.indexOf(column));
    const actual = tables[name].rows.map((row) =>
      indexes.map((index) => row[index]?.replace(/^[0-9A-F]{32}$/, (hex) => hex.toLowerCase())),
    );
    expect.soft(actual.sort(), name).toEqual(rows.toSorted());
  }
}
