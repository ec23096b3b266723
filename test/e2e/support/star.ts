import { hash } from "node:crypto";
import { dump } from "js-yaml";
import { expect } from "vitest";
import { expectedMarts, RUNS, randomSnapshots, SEED, seedText } from "../../packages/marts/random-snapshots.ts";
import { SHORT, starFiles } from "../../packages/marts/star.ts";
import { Project } from "./project.ts";

const TABLES = ["hub", "now", "history", "cities", "status", "status_feed", "fact", "fact_loaded"];

const objects = ({ columns, rows }) => rows.map((row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
const inOrder = (rows) => rows.map((row) => JSON.stringify(row, Object.keys(row).sort())).sort();
const local = (time) => time?.slice(0, 19).replace("T", " ") ?? null;

/** The key that docs/reference/marts.md promises. */
function surrogateKey(member, validFrom) {
  if (validFrom === undefined) return hash("md5", member);
  const hasZone = /[+-]\d\d(:\d\d)?$/.test(validFrom.slice(19));
  return hash("md5", `${member}@${Date.parse(hasZone ? validFrom : `${validFrom}Z`) * 1000}`);
}

/** A package's marts in the form of `expectedMarts`. */
function actualMarts(tables, name) {
  const p = SHORT[name];
  const rowsOf = (table) => objects(tables[`${p}_${table}`]);
  const ids = new Map(rowsOf("hub").map((row) => [row.hk_customer, row.id]));
  const members = new Map();
  const dimension = (table) =>
    rowsOf(table).map(({ [`${p}_${table}_key`]: key, hk_customer, ...row }) => {
      const member = name === "datavault4dbt" ? hk_customer : hk_customer.toUpperCase();
      expect.soft(key, `the key of ${p}_${table}`).toBe(surrogateKey(member, row.valid_from));
      members.set(`${table} ${key}`, row.valid_from ? `${row.id} ${local(row.valid_from)}` : row.id);
      return row.valid_from ? { ...row, valid_from: local(row.valid_from), valid_to: local(row.valid_to) } : row;
    });
  const status = (table) =>
    rowsOf(table).map((row) => ({
      id: ids.get(row.hk_customer),
      is_active: row.is_active,
      at: local(row.loaded_at ?? row.ldts),
    }));
  const member = (table, key) => (key === null ? null : members.get(`${table} ${key}`));
  const measures = ({ sale_no, amount, sold_on }) => ({ sale_no, amount, sold_on });
  return {
    now: dimension("now"),
    history: dimension("history"),
    cities: dimension("cities"),
    status: status("status"),
    status_feed: status("status_feed"),
    fact: rowsOf("fact").map((row) => ({
      ...measures(row),
      buyer: member("history", row[`buyer_${p}_history_key`]),
      payer: member("history", row[`payer_${p}_history_key`]),
    })),
    fact_loaded: rowsOf("fact_loaded").map((row) => ({
      ...measures(row),
      buyer: member("now", row[`${p}_now_key`]),
      payer: member("cities", row[`${p}_cities_key`]),
    })),
  };
}

/** Loads random snapshots, and compares the marts after each run. The last run has the audits and guards too. */
export async function expectStarToHold({
  adapter,
  packages = ["plain_sql"],
  dbtPackages = [],
  runs = RUNS.length,
  size = 30,
  audits = true,
}) {
  const snapshots = randomSnapshots(SEED, size);
  const column_types = { loaded_at: "timestamp", sold_on: "date" };
  const settings = {
    name: "demo",
    version: "1.0.0",
    profile: "demo",
    seeds: { demo: { "+column_types": column_types } },
  };
  const files = {
    ...starFiles(packages),
    "seeds/deliveries.csv": seedText(snapshots),
    "dbt_project.yml": dump(settings),
  };
  const project = await Project.create({ adapter, files, packages: dbtPackages });
  await project.gen("sql");
  project.env.RUN = "1";
  await project.dbt("seed");
  for (const [index, days] of RUNS.slice(0, runs).entries()) {
    project.env.RUN = String(index + 1);
    await project.dbt(...(audits && index === runs - 1 ? ["build", "--exclude", "deliveries"] : ["run"]));
    const tables = await project.database.tables(
      packages.flatMap((name) => TABLES.map((table) => `${SHORT[name]}_${table}`)),
    );
    const loaded = snapshots.filter(({ day }) => day <= days.at(-1));
    for (const name of packages) {
      const actual = actualMarts(tables, name);
      for (const [table, rows] of Object.entries(expectedMarts(loaded, { keepsNullKeys: name === "datavault4dbt" }))) {
        expect(rows.length).toBeGreaterThan(0);
        expect.soft(inOrder(actual[table]), `${table} of ${name} after run ${index + 1}`).toEqual(inOrder(rows));
      }
    }
  }
  return project;
}
