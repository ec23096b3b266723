// A small vault, and ordinary edits to it. `@` stands for the prefix that keeps the copies of one project apart.

const FEED = "{{ ref('feed') }}";
const LOAD = "load_no = {{ load_no() }}";

/** Keys that change, stay, arrive late, arrive twice and stay away, over four loads. */
export const FEED_SQL = `select * from (values ${[1, 2, 3, 4]
  .flatMap((load) =>
    [1, 2, 3, 4, 5, 6, 6 + load].flatMap((key) => {
      const city = key % 3 === 0 ? "'Oslo'" : key === 5 && load === 3 ? "null" : `'City ${(load * key) % 4}'`;
      const day = key === 4 && load === 3 ? "2024-01-01 12:00" : `2024-01-0${load}`;
      const row = (kind, place, rank) =>
        `(${load}, 'k${key}', ${place}, '${kind}', '${key % 2 ? "NO" : "IT"}', ${rank}, timestamp '${day}')`;
      return [row("home", city, 1), ...(key < 3 ? [row("work", `'Dock ${load}'`, 2)] : [])];
    }),
  )
  .join(", ")}) as t (load_no, id, city, kind, country, pos, loaded_at)`;

export function baseVault(shape) {
  return {
    shape,
    columns: { id: "id", city: "city", country: "country", loaded_at: "loaded_at" },
    filters: shape === "ranked" ? [LOAD] : [LOAD, "kind = 'home'", "{{ @scope() }}"],
    rank: { order: "pos", keep: 1 },
    join: "",
    distinct: "",
    macro: "country in ('NO', 'IT')",
    prefix: "A-B",
    rawConfig: "",
    between: undefined,
    stage: { config: {}, wrapper: undefined, key: "id", hashdiff: ["city", "country"], source: "!CRM" },
    hub: {},
    sat: {},
    declared: undefined,
  };
}

export const SHAPES = ["flat", "ranked", "prefixed"];

const set = (part, values) => values.map((value) => (vault) => Object.assign(part(vault), value));
const whole = (vault) => vault;
const HOOKS = [
  "analyze {{ this }}",
  "comment on table {{ this }} is 'update me'",
  "delete from {{ this }} where loaded_at < '2024-01-02'",
  "create or replace table {{ this }} as select * from {{ this }} where loaded_at > '2024-01-01'",
  "insert into {{ this }} select * from {{ this }}",
  "analyze {{ this }}; truncate {{ this }}",
];
const CONFIGS = [
  { tags: ["a"] },
  { meta: { owner: "b" } },
  { unique_key: "hk" },
  { unique_key: ["hk", "loaded_at"] },
  { unique_key: "hk", incremental_strategy: "append" },
  { incremental_strategy: "append" },
  { on_schema_change: "append_new_columns" },
  { on_schema_change: "sync_all_columns" },
  { full_refresh: true },
  { full_refresh: false },
  { materialized: "table" },
  { meta: { apply_source_filter: true } },
  ...HOOKS.map((post_hook) => ({ post_hook })),
];
const FILTERS = ["country = 'NO'", "city is not null", "id <> 'k2'", "1 = 1"];

/** Each kind of edit is as likely as another, however many forms it has. */
export const EDITS = [
  set((vault) => vault.sat, CONFIGS),
  set((vault) => vault.hub, CONFIGS),
  set(
    whole,
    CONFIGS.map((declared) => ({ declared })),
  ),
  set((vault) => vault.stage.config, [{ materialized: "table" }, { materialized: "incremental" }, { tags: ["s"] }]),
  set(
    (vault) => vault.stage,
    [
      { key: "(ID)" },
      { key: "id || 'x'" },
      { hashdiff: ["country", "city"] },
      { hashdiff: ["city"] },
      { source: "!WEB" },
      ...FILTERS.map((filter) => ({ wrapper: `select * from ({{ call }}) as s where ${filter}` })),
      { wrapper: "with s as ({{ call }}) select * from s" },
      { wrapper: "select * replace (upper(city) as city) from ({{ call }}) as s" },
    ],
  ),
  FILTERS.map((filter) => (vault) => vault.filters.push(filter)),
  [
    (vault) => vault.filters.reverse(),
    (vault) => vault.filters.length > 1 && vault.filters.splice(1, 1),
    (vault) => (vault.filters = vault.filters.map((filter) => filter.replace("load_no =", "load_no <="))),
  ],
  set(
    (vault) => vault.columns,
    [
      { extra: "pos + 1" },
      { extra: "count(*) over ()" },
      { extra: "unnest(case when pos = 1 and country = 'NO' then [] else [1] end)" },
      { city: "upper(city)" },
      { city: "CITY" },
      { city: "max(city) over ()" },
      { id: "(id)" },
      { id: "id || country" },
      { loaded_at: "loaded_at - interval 1 day" },
    ],
  ),
  set((vault) => vault.rank, [{ order: "pos desc" }, { keep: 2 }, { order: "POS" }]),
  set(whole, [{ style: "cte" }, { style: "subquery" }, { style: "comments" }, { distinct: "distinct" }]),
  set(whole, [{ macro: "country in ('NO')" }, { macro: "COUNTRY  in ('NO','IT') /* all */" }, { prefix: "A - B" }]),
  set(
    whole,
    ["", ...FILTERS.map((filter) => `where ${filter}`), "limit 2"].map((between) => ({ between })),
  ),
  set(
    whole,
    ["materialized='table'", "materialized='incremental'", "tags=['r']"].map((rawConfig) => ({ rawConfig })),
  ),
  set(
    whole,
    ["left join", "join"].flatMap((join) =>
      ["('NO')", "('NO'), ('NO'), ('IT')"].map((rows) => ({
        join: `${join} (select * from (values ${rows}) as v (code)) as c on c.code = r.country`,
      })),
    ),
  ),
];

function rawSql({ shape, columns, filters, rank, distinct, prefix, rawConfig, style }) {
  const key = shape === "prefixed" ? { id: `'{{ p }}' || ${columns.id}` } : {};
  const items = Object.entries({ ...columns, ...key }).map(([name, sql]) =>
    sql === name ? name : `${sql} as ${name}`,
  );
  const source = { cte: "source", subquery: `(select * from ${FEED}) as source` }[style] ?? FEED;
  const where = `where ${filters.join(style === "comments" ? " -- it's needed\n AND " : " and ")}`;
  const ranked = `(select *, row_number() over (partition by id order by ${rank.order}) as rn from ${source} ${where}) as s`;
  const from = shape === "ranked" ? `${ranked} where rn = ${rank.keep}` : `${source} ${where}`;
  const head = `${rawConfig && `{{ config(${rawConfig}) }}`}{% set p %}${prefix}{% endset %}`;
  return `${head}\n${style === "cte" ? `with source as (select * from ${FEED})` : ""} select ${distinct} ${items.join(", ")} from ${from}`;
}

export function filesOf(vault, prefix) {
  const { stage, between, join } = vault;
  const hasBetween = between !== undefined || join !== "";
  const shared = { src_pk: "hk", src_ldts: "loaded_at", src_source: "rsrc", source_model: "@stg" };
  const models = [
    {
      name: "@stg",
      model_type: "stage",
      config: stage.config,
      wrapper: stage.wrapper,
      dbtvault_arguments: {
        source_model: hasBetween ? "@between" : "@raw",
        derived_columns: { rsrc: stage.source },
        hashed_columns: { hk: stage.key, hd: { is_hashdiff: true, columns: stage.hashdiff } },
      },
    },
    { name: "@hub", model_type: "hub", config: vault.hub, dbtvault_arguments: { ...shared, src_nk: "id" } },
    {
      name: "@sat",
      model_type: "sat",
      config: vault.sat,
      dbtvault_arguments: { ...shared, src_hashdiff: "hd", src_payload: ["city", "country"] },
    },
  ];
  const files = {
    "models/@/dbtvault.yml": JSON.stringify({ dbtvault: { defaults: { package: "plain_sql" }, models } }),
    "models/@/@raw.sql": rawSql(vault),
    "macros/@.sql": `{% macro @scope() %}${vault.macro}{% endmacro %}`,
    ...(hasBetween && { "models/@/@between.sql": `select r.* from {{ ref('@raw') }} as r ${join} ${between ?? ""}` }),
    ...(vault.declared && {
      "models/@/props.yml": JSON.stringify({ version: 2, models: [{ name: "@sat", config: vault.declared }] }),
    }),
  };
  return Object.fromEntries(Object.entries(files).map((pair) => pair.map((text) => text.replaceAll("@", prefix))));
}
