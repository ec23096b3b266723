import { beforeAll, describe, expect, test } from "vitest";
import { bikes, loadDay, NEEDS_DATAVAULT4DBT, vaultRows } from "./support/bikes.ts";
import { describeWith, type Project } from "./support/index.ts";

const SHA256 = `create function sha256(text) returns text language sql immutable
  as $$ select encode(sha256(convert_to($1, 'UTF8')), 'hex') $$`;

/** Every setting differs from its default, and the hashes grow longer. */
const NEW_VARS = `vars:
  datavault4dbt.hash: SHA256
  datavault4dbt.hash_datatype: TEXT
  datavault4dbt.hashkey_input_case_sensitive: true
  datavault4dbt.concat_string: "~"
  datavault4dbt.null_placeholder_string: "#"
`;

async function loaded(vars = "vars:\n"): Promise<Project> {
  const project = await bikes();
  project.edit("dbt_project.yml", "vars:\n", `${vars}  datavault4dbt.ldts_alias: load_date\n`);
  // Users guard their vaults like this, and dbt then ignores --full-refresh for the PIT too.
  project.edit("dbtvault.yml", "  defaults:\n", "  defaults:\n    config: { full_refresh: false }\n");
  await project.gen("sql");
  await project.database.execute([SHA256]);
  await project.dbt("seed");
  for (const day of [1, 2, 3]) await loadDay(project, day);
  return project;
}

describeWith(NEEDS_DATAVAULT4DBT, "rehash", () => {
  let project: Project;
  let old: Awaited<ReturnType<typeof vaultRows>>;
  let fromScratch: typeof old;

  const stepsOf = async (...args: string[]): Promise<string[][]> =>
    JSON.parse((await project.gen("rehash", "--json", ...args)).stdout).steps.map((step) => step.split(" ").slice(1));
  const execute = (...statements: string[]) => project.database.execute(statements);
  const failure = async (step: string[]) => {
    const { status, stdout } = await project.tryDbt(...step);
    expect(status).not.toBe(0);
    return stdout;
  };

  beforeAll(async () => {
    fromScratch = await vaultRows(await loaded(NEW_VARS));
    project = await loaded();
    old = await vaultRows(project);
    project.edit("dbt_project.yml", "vars:\n", NEW_VARS);
  });

  describe("changes nothing", () => {
    let stages: string[];
    let rehash: string[];
    beforeAll(async () => {
      [stages, rehash] = await stepsOf();
    });

    test("while the stages still have the old settings", async () => {
      expect(await failure(rehash)).toMatch(/stg_members gives another hash than hub_member.hk_member would get/);
      await project.dbt(...stages);
    });

    test("where a hub lacks a key", async () => {
      await execute(
        "create table lost as select * from hub_member where member_id = 'm9'",
        "delete from hub_member where member_id = 'm9'",
      );
      expect(await failure(rehash)).toContain("1 row(s) of lnk_referral have a hk_referrer that hub_member lacks");
      await execute("insert into hub_member select * from lost", "drop table lost");
    });

    test("where two keys would get one hash", async () => {
      await execute(
        "insert into hub_member select 'abc', member_id, load_date, rsrc from hub_member where member_id = 'm2'",
      );
      expect(await failure(rehash)).toContain("1 new value(s) of hub_member.hk_member would each replace several");
      await execute("delete from hub_member where hk_member = 'abc'");
    });

    test("where the source spells a key in two ways that the new settings tell apart", async () => {
      await execute("update cards set holder = 'M1' where card = 'k-5'");
      expect(await failure(rehash)).toContain("stg_rides gives another hash than hub_member.hk_member would get");
      await execute("update cards set holder = 'm5' where card = 'k-5'");
    });

    test("in any of these cases, and leaves no work table", async () => {
      expect(await vaultRows(project)).toEqual(old);
    });
  });

  test("--select rehashes a hub and what depends on it, and leaves the other hub's keys joined", async () => {
    for (const step of await stepsOf("--select", "hub_station")) await project.dbt(...step);
    const now = await vaultRows(project);
    for (const name of ["hub_station", "sat_station"]) expect(now[name]).toEqual(fromScratch[name]);
    for (const name of ["hub_member", "lnk_referral", "ma_sat_phone"]) expect(now[name]).toEqual(old[name]);
    const values = (table, column) => table.rows.map((row) => row[table.columns.indexOf(column)]).sort();
    for (const name of ["lnk_home", "nh_lnk_ride"]) {
      const [key] = now[name].columns;
      expect(values(now[name], key)).toEqual(values(fromScratch[name], key));
      expect(values(now[name], "hk_station")).toEqual(values(fromScratch[name], "hk_station"));
      expect(values(now[name], "hk_member")).toEqual(values(old[name], "hk_member"));
    }
    for (const name of ["sat_home", "eff_sat_home", "nh_sat_ride"]) expect(now[name]).toEqual(fromScratch[name]);
  });

  describe("of the whole vault", () => {
    let steps: string[][];
    beforeAll(async () => {
      // A column that is too narrow for the new hashes, with a view on it.
      await execute(
        "create index by_key on hub_member (hk_member)",
        "drop view ma_sat_v1_phone",
        "alter table ma_sat_phone alter column hk_member type varchar(32)",
        "create view ma_sat_v1_phone as select * from ma_sat_phone",
      );
      steps = await stepsOf();
      for (const step of steps.slice(0, 2)) await project.dbt(...step);
    });

    test("keeps the old values as _deprecated, and does not run twice", async () => {
      const kept = await project.database.query("select hk_member_deprecated from hub_member order by 1");
      expect(kept.flat()).toEqual(old.hub_member.rows.map(([key]) => key));
      expect(await failure(steps[1])).toContain("A rehash is under way");
    });

    test("drops them only if no row is lost or changed", async () => {
      await execute(
        "create table lost as select * from nh_sat_ride where minutes = 14",
        "delete from nh_sat_ride where minutes = 14",
      );
      expect(await failure(steps[2])).toContain("nh_sat_ride had 6 row(s) before the rehash, and has 5");
      await execute(
        "insert into nh_sat_ride select * from lost",
        "update nh_sat_ride set hk_ride = 'x' where minutes = 14",
      );
      expect(await failure(steps[2])).toContain("1 row(s) of nh_sat_ride do not have the hk_ride that was computed");
      await execute(
        "update nh_sat_ride set hk_ride = (select hk_ride from lost) where minutes = 14",
        "drop table lost",
      );
      expect((await vaultRows(project)).hub_member.columns).toContain("hk_member_deprecated");
    });

    test("ends with the rows of a vault loaded from scratch, and repeating the last load adds nothing", async () => {
      for (const step of steps.slice(2)) await project.dbt(...step);
      const rehashed = await vaultRows(project);
      const { ma_sat_phone: widened, ...others } = rehashed;
      const { ma_sat_phone: expected, ...expectedOthers } = fromScratch;
      expect(others).toEqual(expectedOthers);
      expect(await project.database.query(`select ${expected.columns} from ma_sat_phone`)).toEqual(
        expect.arrayContaining(expected.rows),
      );
      expect(widened.rows).toHaveLength(expected.rows.length);
      expect(await project.database.query("select 1 from pg_indexes where indexname = 'by_key'")).toHaveLength(1);
      await loadDay(project, 3);
      expect(await vaultRows(project)).toEqual(rehashed);
    });
  });
});
