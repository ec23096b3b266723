import { join } from "node:path";
import { ROOT } from "../../../scripts/lib/run.mjs";
import { Project } from "./project.ts";

export const BIKES = join(ROOT, "test/fixtures/bikes");

export const NEEDS_DATAVAULT4DBT = { postgres: true, packages: ["datavault4dbt"] };

/** A copy of the vault that has every model type of datavault4dbt, on Postgres. */
export function bikes(): Promise<Project> {
  return Project.create({ ...NEEDS_DATAVAULT4DBT, adapter: "postgres", from: BIKES });
}

/** Loads one of the three days. The day is a row and not a var, so dbt parses the project only once. */
export async function loadDay(project: Project, day: number, threads = 2) {
  await project.database.execute([
    "truncate table current_load",
    `insert into current_load values (date '2024-03-0${day}')`,
  ]);
  await project.dbt("run", "--threads", String(threads));
}

/** The rows of every table and view of the vault, stages aside. */
export async function vaultRows({ database }: Project) {
  const names = await database.query(
    "select table_name from information_schema.tables where table_schema = 'public' " +
      "and table_name ~ '(hub|lnk|sat|pit|ref|snap|dbtv)_' order by 1",
  );
  return database.tables(names.map(([name]) => name));
}

export const BIKES_EDGES = [
  "eff_sat_home.hk_home > lnk_home.hk_home",
  "eff_sat_presence.hk_member > hub_member.hk_member",
  "lnk_home.hk_member > hub_member.hk_member",
  "lnk_home.hk_station > hub_station.hk_station",
  "lnk_referral.hk_member > hub_member.hk_member",
  "lnk_referral.hk_referrer > hub_member.hk_member",
  "ma_sat_phone.hk_member > hub_member.hk_member",
  "ma_sat_v1_phone.hk_member > hub_member.hk_member",
  "nh_lnk_ride.hk_member > hub_member.hk_member",
  "nh_lnk_ride.hk_station > hub_station.hk_station",
  "nh_sat_ride.hk_ride > nh_lnk_ride.hk_ride",
  "pit_member.hk_eff_sat_presence > eff_sat_presence.hk_member",
  "pit_member.hk_ma_sat_phone > ma_sat_phone.hk_member",
  "pit_member.hk_member > hub_member.hk_member",
  "pit_member.hk_sat_v1_member > sat_v1_member.hk_member",
  "pit_member.sdts > snap_v1_daily.sdts",
  "rec_track_sat_member.hk_member > hub_member.hk_member",
  "ref_sat_tariff.tariff_code > ref_hub_tariff.tariff_code",
  "ref_sat_v1_tariff.tariff_code > ref_hub_tariff.tariff_code",
  "ref_tariff.tariff_code > ref_hub_tariff.tariff_code",
  "ref_tariff_by_day.tariff_code > ref_hub_tariff.tariff_code",
  "sat_home.hk_home > lnk_home.hk_home",
  "sat_member.hk_member > hub_member.hk_member",
  "sat_station.hk_station > hub_station.hk_station",
  "sat_v1_member.hk_member > hub_member.hk_member",
];
