// Small vaults of two loads each, which share one dbt project. They need no dbt package, and run on every warehouse.
import { dump } from "js-yaml";
import type { Project } from "../project.ts";

export interface Scenario {
  /** Each load's rows, as `day ID CITY NAME OTHER`. A dash is null. */
  loads: [string[], string[]];
  /** The models before a load. `$` stands for the scenario's name. */
  models(load: number): object[];
  /** What the second load must find: see `checksIn`. The first must find nothing. */
  finds: string[];
  files?: Record<string, string>;
}

const model = (name: string, model_type: string, args: object, rest: object) => ({
  name: `$_${name}`,
  model_type,
  dbtvault_arguments: args,
  ...rest,
});

export const hashdiff = (...columns: string[]) => ({ is_hashdiff: true, columns });

export function stage({ hashed = {}, derived = {}, name = "stg", where = "", args = {}, ...rest } = {}) {
  const open = "cast('9999-12-31' as timestamp)";
  const all = {
    source_model: "deliveries",
    derived_columns: { SOURCE: "!CRM", STARTS: "LOADED_AT", ENDS: open, EFFECTIVE: "LOADED_AT", ...derived },
    hashed_columns: { $_HK: "ID", $_OTHER_HK: "OTHER", $_LINK_HK: ["ID", "OTHER"], HD: hashdiff("CITY"), ...hashed },
    ...args,
  };
  return model(name, "stage", all, {
    wrapper: `select * from ({{ call }}) as staged where scenario = '$'${where && ` and ${where}`}`,
    ...rest,
  });
}

const table =
  (usualName: string, type: string, usual: object) =>
  ({ name = usualName, args = {}, ...rest } = {}) =>
    model(name, type, { source_model: "$_stg", ...usual, ...args }, rest);

/** Two sources of a hub, with one record source. A row's city is its source's collision code. */
export const twoCodes = (parts: (code: string) => string[]) => [
  ...["EU", "US"].map((code) =>
    stage({ name: code.toLowerCase(), where: `city = '${code}'`, hashed: { $_HK: parts(`!${code}`) } }),
  ),
  hub({ args: { source_model: ["$_eu", "$_us"] } }),
];

/** A satellite that skips old rows, and gains the column NAME in the second load. */
export function gaining(load: number) {
  const payload = ["CITY", "NAME"].slice(0, load);
  const config = { apply_source_filter: true, on_schema_change: "append_new_columns" };
  return [stage({ hashed: { HD: hashdiff(...payload) } }), sat({ args: { src_payload: payload }, config })];
}

export const hub = table("hub", "hub", { src_pk: "$_HK", src_nk: "ID" });
export const link = table("link", "link", { src_pk: "$_LINK_HK", src_fk: ["$_HK", "$_OTHER_HK"] });
export const sat = table("sat", "sat", { src_pk: "$_HK", src_hashdiff: "HD", src_payload: ["CITY"] });
export const maSat = table("sat", "ma_sat", {
  src_pk: "$_HK",
  src_cdk: "NAME",
  src_hashdiff: "HD",
  src_payload: ["CITY"],
});
export const effSat = table("eff", "eff_sat", {
  src_pk: "$_LINK_HK",
  src_dfk: "$_HK",
  src_sfk: "$_OTHER_HK",
  src_start_date: "STARTS",
  src_end_date: "ENDS",
  src_eff: "EFFECTIVE",
});
const SNAPSHOTS = {
  source_model: "$_hub",
  src_pk: "$_HK",
  as_of_dates_table: "as_of",
  stage_tables_ldts: { $_stg: "LOADED_AT" },
};
export const pit = table("pit", "pit", {
  ...SNAPSHOTS,
  satellites: { $_sat: { pk: { PK: "$_HK" }, ldts: { LDTS: "LOADED_AT" } } },
});
export const bridge = table("bridge", "bridge", {
  ...SNAPSHOTS,
  bridge_walk: {
    STEP: {
      bridge_link_pk: "STEP_HK",
      bridge_end_date: "STEP_END",
      bridge_load_date: "STEP_LOADED",
      link_table: "$_link",
      link_pk: "$_LINK_HK",
      link_fk1: "$_HK",
      link_fk2: "$_OTHER_HK",
      eff_sat_table: "$_eff",
      eff_sat_pk: "$_LINK_HK",
      eff_sat_end_date: "ENDS",
      eff_sat_load_date: "LOADED_AT",
    },
  },
});

/** A satellite of 100 keys, of which the second snapshot has only some. A macro of the project stands in for the package's. */
export function snapshot(
  remaining: number,
  options = {},
  { isKeyless = false } = {},
): Pick<Scenario, "loads" | "models" | "files"> {
  const digits = `(${Array.from({ length: 10 }, (_, digit) => `select ${digit} as d`).join(" union all ")})`;
  const keys = `select cast({{ "null" if env_var("LOAD") == "2" and ${isKeyless} else "tens.d * 10 + ones.d" }} as {{ dbt.type_string() }}) as hk_$, 'CRM' as rsrc,
    cast('2024-01-0{{ env_var("LOAD") }}' as timestamp) as ldts
    from ${digits} as tens cross join ${digits} as ones
    where tens.d * 10 + ones.d < {{ 100 if env_var("LOAD") == "1" else ${remaining} }}`;
  const args = { source_model: "$_stg", tracked_hashkey: "hk_$", src_ldts: "ldts", source_is_single_batch: true };
  const own = { package: "datavault4dbt", custom_macros: { eff_sat_v0: "mark_active" }, ...options };
  return {
    loads: [[], []],
    models: () => [model("status", "eff_sat_v0", args, { options: own })],
    files: { "models/$_stg.sql": keys },
  };
}

function deliveries(scenarios: Record<string, Scenario>): string {
  const text = (value = "-") => `cast(${value === "-" ? "null" : `'${value}'`} as {{ dbt.type_string() }})`;
  const select = (name: string, row: string) => {
    const [day, id, city, label, other] = row.split(" ");
    const columns = { scenario: name, id, city, name: label, other };
    const texts = Object.entries(columns).map(([column, value]) => `${text(value)} as ${column}`);
    return `select cast('2024-01-0${day} 06:00:00' as timestamp) as loaded_at, ${texts.join(", ")}`;
  };
  const load = (index: number) =>
    Object.entries(scenarios)
      .flatMap(([name, { loads }]) => loads[index].map((row) => select(name, row)))
      .join("\nunion all ");
  return `{{ config(materialized="table") }}{% if env_var("LOAD") == "1" %}${load(0)}{% else %}${load(1)}{% endif %}`;
}

const SHARED_FILES = {
  "models/as_of.sql": "select cast('2024-01-03 12:00:00' as timestamp) as AS_OF_DATE",
  "macros/mark_active.sql": `{% macro mark_active() %}
    select {{ kwargs.tracked_hashkey }}, ldts, rsrc, true as is_active from {{ ref(kwargs.source_model) }}
  {% endmacro %}`,
};

/** Writes the configs and rows of a load, and generates the models and their tests. */
export async function prepareLoad(project: Project, scenarios: Record<string, Scenario>, load: number) {
  const named = (name: string, value: unknown) => JSON.parse(JSON.stringify(value).replaceAll("$", name));
  const all = Object.entries(scenarios);
  const defaults = { package: "plain_sql", audit: "error", arguments: { src_ldts: "LOADED_AT", src_source: "SOURCE" } };
  const models = all.flatMap(([name, scenario]) => named(name, scenario.models(load)));
  project.write({
    ...SHARED_FILES,
    ...Object.assign({}, ...all.map(([name, { files = {} }]) => named(name, files))),
    "models/deliveries.sql": deliveries(scenarios),
    "models/dbtvault.yml": dump({ dbtvault: { defaults, models } }),
  });
  project.env.LOAD = String(load);
  await project.gen("sql");
}
