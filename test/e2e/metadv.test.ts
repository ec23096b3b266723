import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { type Adapter, describeWith, Project } from "./support/index.ts";

const from = fileURLToPath(new URL("../fixtures/metadv", import.meta.url));

const DAY_1 = [
  "create table raw_members (card text, member_id text, nm text, town text)",
  "insert into raw_members values ('m1', 'm7', 'Ada', 'Oslo'), ('m2', 'm1', 'Bo', null)",
  "create table raw_web (member_id text, email text, city text, site text, loaded_at timestamp)",
  `insert into raw_web values ('m2', 'old@x', 'Bergen', 'shop', '2024-01-01'), ('m2', 'bo@x', 'Bergen', 'app', '2024-01-02'),
    ('m3', 'cy@x', 'Moss', 'app', '2024-01-02')`,
  "create table raw_phones (card text, kind text, phone text)",
  "insert into raw_phones values ('m1', 'home', '11'), ('m1', 'work', '12'), ('m2', 'home', '21')",
  "create table raw_badges (card text, badge text, site text, nr int, lit boolean, loaded_at timestamp)",
  "insert into raw_badges values ('m1', 'gold', 'east', 1, true, '2024-01-01')",
  "create table raw_courts (site text, nr int, surface text)",
  "insert into raw_courts values ('east', 1, 'clay'), ('west', 1, 'grass')",
  "create table raw_desk (card text, site text, nr int)",
  "insert into raw_desk values ('m1', 'east', 1)",
  "create table raw_kiosk (card text, site text, nr int)",
  "insert into raw_kiosk values ('m2', 'west', 1)",
  "create table raw_bookings (nr int, site text, player text, fee int)",
  "insert into raw_bookings values (1, 'east', 'm1', 10), (2, 'east', 'm9', 20)",
];
const DAY_2 = [
  "update raw_members set nm = 'Ada Lund' where card = 'm1'",
  "insert into raw_members values ('m4', 'm2', 'Di', 'Bodo')",
  "insert into raw_web values ('m2', 'bo@x', 'Bergen', 'app', '2024-01-03'), ('m3', 'new@x', 'Moss', 'shop', '2024-01-03')",
  "update raw_phones set phone = '13' where kind = 'work'",
  "insert into raw_badges values ('m1', 'iron', 'east', 1, true, '2024-01-02')",
  "update raw_bookings set fee = 25 where player = 'm9'",
];
const NO_PARTNER = ["insert into raw_bookings values (null, null, 'm1', 5)"];
/** Dated before a stored row: of a source without load dates, and of the same source. */
const LATE = [
  "insert into raw_web values ('m1', null, 'Bern', 'app', '2024-01-03'), ('m2', 'old@x', 'Voss', 'app', '2024-01-01 12:00')",
];
const NO_KIND = ["insert into raw_phones values ('m2', null, '22')"];
const MEMBERS = ["m1", "m2", "m3", "m4", "m7", "m9"];

interface Extras {
  packages?: string[];
  /** Further changes of the second day. */
  changes?: string[];
  /** Whether the second day is loaded twice. */
  repeat?: boolean;
}

/** Loads both days, the second with the tests from `docs`, and gives each query's rows as sorted lines. */
async function afterTwoLoads(name: string, adapter: Adapter, queries: Record<string, string>, extras: Extras = {}) {
  const { packages = [], changes = [], repeat } = extras;
  const project = await Project.create({ adapter, from, packages });
  // Meant for the tables that keep history; no other may append its rows again.
  const settings =
    "models: { club: { +materialized: incremental } }\nvars: { datavault4dbt.hashdiff_input_case_sensitive: true }\n";
  project.write({ "dbt_project.yml": project.read("dbt_project.yml") + settings });
  await project.gen("sql", "--strict", "--package", name);
  await project.gen("docs", "--strict", "--package", name);
  await project.database.execute(DAY_1);
  await project.dbt("run");
  await project.database.execute([...DAY_2, ...changes]);
  if (repeat) await project.dbt("run");
  await project.dbt("build");
  expect(project.tests().filter((one) => one.test_metadata?.name === "relationships").length).toBeGreaterThan(3);
  const results = await project.database.execute(Object.values(queries));
  const lines = results.map(({ rows }) => rows.map((row) => row.map((value) => value ?? "-").join(" ")).sort());
  return Object.fromEntries(Object.keys(queries).map((key, i) => [key, lines[i]]));
}

async function checkVault(name: string, adapter: Adapter, packages: string[] = []) {
  const [date, source] = name === "datavault4dbt" ? ["ldts", "rsrc"] : ["load_dt", "record_source"];
  const real = `extract(year from t.${date}) between 2000 and 3000`;
  const ofMember = (table: string) => `from ${table} t join hub_member using (member_hk) where ${real}`;
  const queries = {
    members: `select member_id from hub_member t where ${real}`,
    courts: `select court_id_1, court_id_2 from hub_court t where ${real}`,
    bookings: `select member_id, court_id_1, court_id_2 from link_booking t
      join hub_member on member_hk = booking_member_hk join hub_court on court_hk = booking_court_hk where ${real}`,
    sponsors: `select a.member_id, b.member_id from link_sponsorship t join hub_member a on a.member_hk = sponsorship_member_1_hk
      join hub_member b on b.member_hk = sponsorship_member_2_hk where ${real}`,
    names: `select member_id, full_name, t.${source} ${ofMember("sat_member__members")}`,
    web: `select member_id, email, town, t.${source}, cast(t.${date} as date) ${ofMember("sat_member__web")}`,
    phones: `select member_id, kind, phone ${ofMember("ma_sat_member__phones")}`,
    badges: `select badge, cast(t.${date} as date) ${ofMember("ma_sat_member__badges")}`,
    fees: `select fee from sat_booking__bookings t join link_booking using (booking_hk) where ${real}`,
    surfaces: `select court_id_1, surface from sat_court__courts t join hub_court using (court_hk) where ${real}`,
  };
  // datavault4dbt keeps both rows: one with its unknown key, the other with a null that fails a test.
  const changes = name === "datavault4dbt" ? [] : [...NO_PARTNER, ...NO_KIND];
  expect(await afterTwoLoads(name, adapter, queries, { packages, changes })).toEqual({
    members: MEMBERS,
    courts: ["east 1", "east 2", "west 1"],
    bookings: ["m1 east 1", "m2 west 1", "m9 east 2"],
    sponsors: ["m1 m7", "m2 m1", "m4 m2"],
    names: ["m1 Ada Club's list", "m1 Ada Lund Club's list", "m2 Bo Club's list", "m4 Di Club's list"],
    web: [
      "m2 bo@x Bergen app 2024-01-02",
      "m2 old@x Bergen shop 2024-01-01",
      "m3 cy@x Moss app 2024-01-02",
      "m3 new@x Moss shop 2024-01-03",
    ],
    phones: ["m1 home 11", "m1 home 11", "m1 work 12", "m1 work 13", "m2 home 21"],
    badges: ["gold 2024-01-01", "iron 2024-01-02"],
    fees: ["10", "20", "25"],
    surfaces: ["east clay", "west grass"],
  });
}

async function checkStar(adapter: Adapter) {
  const queries = {
    members: "select member_id, full_name, town, email, phone, badge from dim_member",
    courts: "select * from dim_court",
    bookings: "select * from fact_booking",
    sponsors: "select member_1_id, member_2_id from fact_sponsorship",
  };
  expect(await afterTwoLoads("dimensional", adapter, queries)).toEqual({
    members: [
      "m1 Ada Lund Oslo - 11 iron",
      "m2 Bo Bergen bo@x 21 -",
      "m3 - Moss new@x - -",
      "m4 Di Bodo - - -",
      "m7 - - - - -",
      "m9 - - - - -",
    ],
    courts: ["east 1 true clay", "east 2 - -", "west 1 - grass"],
    bookings: ["m1 east 1 -", "m1 east 1 10", "m2 west 1 -", "m9 east 2 25"],
    sponsors: ["m1 m7", "m2 m1", "m4 m2"],
  });
}

async function checkAnchors(adapter: Adapter) {
  const queries = {
    members: "select member_id from anchor_member",
    bookings: "select member_id, court_id_1, court_id_2, record_source from tie_booking",
    sponsors: "select member_1_id, member_2_id from tie_sponsorship",
    names: 'select member_id, full_name from "attr_member__Full_Name"',
    towns: "select member_id, town, record_source from attr_member__town",
    emails: "select member_id, email, cast(load_dt as date) from attr_member__email",
    phones: "select member_id, kind, phone from attr_member__phone",
    fees: "select member_id, fee from attr_booking__fee",
    latest: "select member_id, full_name, town, email, kind, phone, badge from latest_member",
  };
  expect(
    await afterTwoLoads("anchor", adapter, queries, { changes: [...LATE, ...NO_PARTNER, ...NO_KIND], repeat: true }),
  ).toEqual({
    members: MEMBERS,
    bookings: ["m1 east 1 desk", "m2 west 1 kiosk", "m9 east 2 bookings"],
    sponsors: ["m1 m7", "m2 m1", "m4 m2"],
    names: ["m1 Ada", "m1 Ada Lund", "m2 Bo", "m4 Di"],
    towns: [
      "m1 Bern app",
      "m1 Oslo Club's list",
      "m2 Bergen app",
      "m2 Bergen shop",
      "m2 Voss app",
      "m3 Moss app",
      "m4 Bodo Club's list",
    ],
    emails: ["m2 bo@x 2024-01-02", "m2 old@x 2024-01-01", "m3 cy@x 2024-01-02", "m3 new@x 2024-01-03"],
    phones: ["m1 home 11", "m1 work 12", "m1 work 13", "m2 home 21"],
    fees: ["m1 10", "m9 20", "m9 25"],
    latest: [
      "m1 Ada Lund Oslo - home 11 iron",
      "m2 Bo Bergen bo@x home 21 -",
      "m3 - Moss new@x - - -",
      "m4 Di Bodo - - - -",
      "m7 - - - - - -",
      "m9 - - - - - -",
    ],
  });
}

const SLOW = 600_000;

describeWith({}, "metadv.yml on DuckDB", () => {
  test("plain_sql", () => checkVault("plain_sql", "duckdb"), SLOW);
  test("dimensional", () => checkStar("duckdb"), SLOW);
  test("anchor", () => checkAnchors("duckdb"), SLOW);
});

describeWith({ postgres: true }, "metadv.yml on Postgres", () => {
  test("dimensional", () => checkStar("postgres"), SLOW);
  test("anchor", () => checkAnchors("postgres"), SLOW);
});

for (const packages of [
  ["automate_dv", "dbt_utils"],
  ["datavault4dbt", "dbt_utils"],
]) {
  describeWith({ postgres: true, packages }, "metadv.yml with a macro package", () => {
    test(packages[0], () => checkVault(packages[0], "postgres", packages), SLOW);
  });
}
