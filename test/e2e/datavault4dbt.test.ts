import { beforeAll, expect, test } from "vitest";
import { BIKES_EDGES, bikes, loadDay, NEEDS_DATAVAULT4DBT, vaultRows } from "./support/bikes.ts";
import { describeWith, type Project } from "./support/index.ts";

const ZERO = "0".repeat(32);

describeWith(NEEDS_DATAVAULT4DBT, "a vault with every model type of datavault4dbt", () => {
  let project: Project;
  const query = async (sql: string) => (await project.database.query(sql)).map((row) => row.join(" "));
  const real = "extract(year from ldts) = 2024";

  beforeAll(async () => {
    project = await bikes();
    project.edit("dbtvault.yml", "  defaults:\n", "  defaults:\n    relationships: enforced\n");
    await project.gen("sql", "--strict");
    await project.gen("docs", "--strict");
    await project.dbt("seed");
    for (const day of [1, 2, 3]) await loadDay(project, day);
  });

  test("hubs hold each key once, from every source and role", async () => {
    expect(await query(`select member_id from hub_member where ${real} order by 1`)).toEqual(
      "m1 m2 m3 m4 m5 m9".split(" "),
    );
    expect(await query(`select region, station_no from hub_station where ${real} order by 1, 2`)).toEqual([
      "north 1",
      "north 2",
      "north ",
      "south 1",
      "south 2",
    ]);
  });

  test("a self-link joins its hub twice, and a null foreign key leads to the ghost record", async () => {
    const pairs = `select a.member_id, b.member_id from lnk_referral l join hub_member a using (hk_member)
      join hub_member b on b.hk_member = l.hk_referrer where extract(year from l.ldts) = 2024 order by 1`;
    expect(await query(pairs)).toEqual(["m1 (unknown)", "m2 m1", "m3 m1", "m4 m9"]);
    expect(await query("select hk_member from nh_lnk_ride where ride_no = 3")).toEqual([ZERO]);
  });

  test("satellites keep each change, of letter case too", async () => {
    const ofAda = "join hub_member h using (hk_member) where member_id = 'm1' order by s.ldts";
    expect(await query(`select full_name, city, is_current from sat_v1_member s ${ofAda}`)).toEqual([
      "Ada Berg Oslo false",
      "Ada Berg OSLO false",
      "Ada Lund OSLO true",
    ]);
    expect(await query(`select extract(day from s.ldts), phone from ma_sat_v1_phone s ${ofAda}, 2`)).toEqual([
      "1 a-100",
      "1 a-200",
      "2 a-100",
      "2 a-201",
      "3 a-100",
    ]);
    const presence = "eff_sat_presence s join hub_member using (hk_member) where member_id = 'm3' order by s.ldts";
    expect(await query(`select is_active from ${presence}`)).toEqual(["true", "false", "true"]);
    expect(await query("select tariff_code, price from ref_tariff where price > 0 order by 1")).toEqual([
      "day 55.0",
      "week 149.0",
      "year 399.0",
    ]);
  });

  test("repeating the last load adds nothing", async () => {
    const before = await vaultRows(project);
    expect(Object.keys(before)).toHaveLength(23);
    await loadDay(project, 3);
    expect(await vaultRows(project)).toEqual(before);
  });

  test("docs knows each table's columns, in their order, without a catalog", async () => {
    const built = await vaultRows(project);
    const described = ["vault", "query"]
      .flatMap((folder) => project.readYaml(`models/${folder}/schema.yml`).models)
      .map(({ name, columns }) => [name, columns.map((column) => column.name.toLowerCase())]);
    expect(Object.fromEntries(described)).toEqual(
      Object.fromEntries(Object.entries(built).map(([name, { columns }]) => [name, columns])),
    );
  });

  test("the tests from docs pass, with relationships enforced", async () => {
    await project.dbt("test", "--threads", "2");
    expect(project.readJson("target/run_results.json").results.length).toBeGreaterThan(80);
  });

  test("dbterd draws its edges, and the catalog brings no warning", async () => {
    await project.dbt("docs", "generate", "--no-compile");
    await project.gen("validate", "--strict");
    expect((await project.edges()).map((edge) => edge.replace(/ \S+ /, " > "))).toEqual(BIKES_EDGES);
  });

  test("a duplicated row fails a test of its table", async () => {
    const tables = ["eff_sat_home", "ma_sat_phone", "nh_sat_ride", "pit_member", "rec_track_sat_member"];
    await project.database.execute(tables.map((name) => `insert into ${name} select * from ${name} limit 1`));
    const grainTests = tables.flatMap((name) => [
      `${name},test_name:unique`,
      `${name},test_name:dbtv_gen_unique_combination`,
    ]);
    await project.tryDbt("test", "--select", ...grainTests);
    expect(project.modelsWithFailures()).toEqual(tables);
  });

  test("the PIT's hook removes the snapshots that are no longer active", async () => {
    project.edit("models/query/dbtvault.yml", "daily: { forever: true }", "monthly: { forever: true }");
    await project.gen("sql");
    await project.dbt("run", "--select", "snap_v1_daily", "pit_member");
    expect(await query("select distinct extract(day from sdts) from pit_member")).toEqual(["1"]);
  });
});
