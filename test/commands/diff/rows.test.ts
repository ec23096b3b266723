import { describe, expect, test } from "vitest";
import { between, commit, diff, hub, stage, withModels } from "./support.ts";

const sat = (rest = {}, args = {}) => ({
  name: "sat",
  model_type: "sat",
  dbtvault_arguments: {
    src_pk: "HK",
    src_hashdiff: "HD",
    src_payload: ["A"],
    src_ldts: "LDTS",
    src_source: "SRC",
    source_model: "stg",
    ...args,
  },
  ...rest,
});
const staged = (rest = {}, args = {}, from = "raw") =>
  stage("stg", from, { hashed_columns: { HK: "ID", HD: { is_hashdiff: true, columns: ["A"] } }, ...args }, rest);
const VAULT = [staged(), hub("stg"), sat()];
const ROWS = { sat: "migration" };
const KEYS = { hub: "breaking", sat: "breaking" };
const BOTH = { hub: "migration", sat: "migration" };
const COLUMNS = "id, a, ldts, src";
const raw = (sql) => ({ "models/raw.sql": sql });
const settings = (text) => ({ "dbt_project.yml": `name: demo\n${text}\n` });
const macro = (head, body) => ({ "macros/m.sql": `{% macro ${head} %}${body}{% endmacro %}` });
const verdictsOf = async (old, now) => (await between(VAULT, VAULT, [old, now])).verdicts;

describe("a hand-written model", () => {
  const lookedUp = (joins) => `select m.k as id, t.a, t.ldts, t.src from t ${joins}`;
  const ranked = (filter, order = "ts desc") =>
    `select * from (select *, row_number() over (partition by id order by ${order}) as rn from t) r where ${filter}`;

  test.each([
    [
      `select ${COLUMNS} from t where x and y`,
      `with s as (select * from t where y), f as (select s.* from s) select ${COLUMNS} from f where (x);`,
    ],
    [
      `select no as id, a, ldts, src from t`,
      `with s as (select no as k, a, ldts, src from t) select s.k as id, a, ldts, src from s`,
    ],
    [`select t.id, t.a, t.ldts, t.src from t`, `select t.id, t.a, t.ldts, t.src, u.b from t left join u on u.k = t.k`],
    [lookedUp("left join m on m.s = t.s"), lookedUp("left join u on u.s = t.x left join m on m.s = t.s")],
    [
      `select ${COLUMNS} from t union all select ${COLUMNS} from u`,
      `select b, ${COLUMNS} from t union all select c, ${COLUMNS} from u`,
    ],
    [
      `select ${COLUMNS} from t {% if is_incremental() %} where x {% endif %}`,
      `select ${COLUMNS}, b from t {% if is_incremental() %} where x {% endif %}`,
    ],
    [
      `select ${COLUMNS} from t`,
      `{{ config(materialized='table', tags=['a'], post_hook='analyze {{ this }}') }} select ${COLUMNS} from t order by 1`,
    ],
    [
      `{% set n = 1 %} select ${COLUMNS}, {{ n }} as b from t`,
      `{% set n = 2 %} select ${COLUMNS}, {{ n }} as b from t`,
    ],
  ])("is the same: %s, and %s", async (old, now) => {
    expect(await verdictsOf(raw(old), raw(now))).toEqual({});
  });

  test.each([
    [ranked("rn = 1"), ranked("rn = 2"), ROWS],
    [ranked("rn = 1"), ranked("rn = 1", "ts"), ROWS],
    ["select *, c = 'NO' as ok from t where ok", "select *, c = 'IT' as ok from t where ok", ROWS],
    [
      "with s as (select *, c > 1 as ok from t) select * from s where ok",
      "with s as (select *, c > 2 as ok from t) select * from s where ok",
      ROWS,
    ],
    [
      "select * from t qualify rank() over (order by x) = 1",
      "select * from t qualify rank() over (order by y) = 1",
      ROWS,
    ],
    ["select distinct on (id) * from t order by id, ts", "select distinct on (id) * from t order by id, ts desc", ROWS],
    ["select * from (select * from t limit 5) s where x", "select * from (select * from t where x limit 5) s", ROWS],
    ["select * from t where x or y and z", "select * from t where z and x or y", ROWS],
    ["select distinct * from t", "select * from t", ROWS],
    [`select ${COLUMNS} from t`, `select ${COLUMNS}, unnest(tags) as tag from t`, ROWS],
    ["select t.* from t", "select t.* from t join u on u.k = t.k", ROWS],
    [
      "select * from t where id in (select id from u where x)",
      "select * from t where id in (select id from u where y)",
      ROWS,
    ],
    ["select * from t", "{{ config(materialized='incremental') }} select * from t", ROWS],
    ["select * from t", "{{ config(sql_header='set timezone = 1;') }} select * from t", BOTH],
    ["select no id, nr k, a, ldts, src from t", "select no k, nr id, a, ldts, src from t", KEYS],
    ["select * from t tablesample (10)", "select * from t tablesample (20)", KEYS],
    [
      "select m.k as id, t.* from t join m on m.s = t.s where m.y = 1",
      "select m.k as id, t.* from t join m on m.s = t.s where m.y = 2",
      KEYS,
    ],
    [
      `{% set p = 'a' %} select '{{ p }}' || no as id, a from t`,
      `{% set p = 'b' %} select '{{ p }}' || no as id, a from t`,
      KEYS,
    ],
    [lookedUp("left join m on m.s = t.s"), lookedUp("left join m on m.s = t.x"), KEYS],
    [lookedUp("left join m on m.s = t.s"), lookedUp("left join (select * from m where y) m on m.s = t.s"), KEYS],
    [
      lookedUp("left join u on u.s = t.s left join m on m.s = u.k"),
      lookedUp("left join u on u.s = t.x left join m on m.s = u.k"),
      KEYS,
    ],
    [lookedUp("left join m on m.s = t.s where m.y = 1"), lookedUp("left join m on m.s = t.s where m.y = 2"), KEYS],
    ["select no as k, k as id, a, ldts, src from t", "select nr as k, k as id, a, ldts, src from t", KEYS],
    [
      "select id, a, ldts, src from t union all select id, a, ldts, src from u",
      "select id, a, ldts, src from t union all select a, id, ldts, src from u",
      KEYS,
    ],
  ])("differs: %s, and %s", async (old, now, expected) => {
    const { verdicts, changes } = await between(VAULT, VAULT, [raw(old), raw(now)]);
    expect(verdicts).toEqual(expected);
    expect(changes.filter(({ impact, certain }) => impact !== "safe" && certain)).toEqual([]);
  });

  test("may be put between two others, unless it filters", async () => {
    const now = [staged({}, {}, "between"), hub("stg"), sat()];
    const withBetween = (filter) => [
      raw("select * from t"),
      { "models/between.sql": `select * from {{ ref('raw') }} ${filter}` },
    ];
    expect((await between(VAULT, now, withBetween(""))).verdicts).toEqual({});
    expect((await between(VAULT, now, withBetween("where ok"))).verdicts).toEqual(ROWS);
  });

  test("may hand its filter to the stage's wrapper, and a stage's flag counts there", async () => {
    const flagged = (sql) => [
      staged({ wrapper: "select * from ({{ call }}) s where keep" }, { derived_columns: { KEEP: sql } }),
      hub("stg"),
      sat(),
    ];
    const files = [raw("select * from t where n > 1"), raw("select * from t")];
    expect((await between(VAULT, flagged("n > 1"), files)).verdicts).toEqual({});
    expect((await between(flagged("n > 1"), flagged("n > 2"))).verdicts).toEqual(ROWS);
  });

  test.each([
    [
      "a macro inside a string",
      "select '{{ m() }}' || no as id, a from t",
      macro("m()", "A-B"),
      macro("m()", "A - B"),
      KEYS,
    ],
    [
      "a macro that is only tidied",
      "select * from t where {{ m() }}",
      macro("m()", "A=B"),
      macro("m()", "a = b -- why\n"),
      {},
    ],
    [
      "a var of a filter",
      "select * from t where c = '{{ var('c') }}'",
      settings("vars: {c: a}"),
      settings("vars: {c: b}"),
      ROWS,
    ],
    [
      "an earlier load",
      "select * from t where n = {{ var('load') }}",
      settings("vars: {load: 2}"),
      settings("vars: {load: 1}"),
      ROWS,
    ],
    [
      "a model that a macro reads",
      "select * from ({{ m() }}) s",
      { ...macro("m()", "select * from {{ ref('b') }}"), "models/b.sql": "select 1 as id" },
      { "models/b.sql": "select 2 as id" },
      KEYS,
    ],
    [
      "a source's table",
      "select * from {{ source('s', 't') }}",
      { "models/s.yml": "sources: [{name: s, tables: [{name: t}]}]" },
      { "models/s.yml": "sources: [{name: s, tables: [{name: t, identifier: u}]}]" },
      KEYS,
    ],
    [
      "a source table whose name looks like a model's version",
      "select * from {{ source('s', 'sales volume') }}",
      { "models/s.yml": "sources: [{name: s, tables: [{name: sales volume}]}]" },
      { "models/s.yml": "sources: [{name: s, tables: [{name: sales volume, identifier: u}]}]" },
      KEYS,
    ],
    [
      "a snapshot",
      "select * from {{ ref('s') }}",
      { "snapshots/s.sql": "{% snapshot s %} select 1 {% endsnapshot %}" },
      { "snapshots/s.sql": "{% snapshot s %} select 2 {% endsnapshot %}" },
      KEYS,
    ],
  ])("depends on %s", async (_, sql, old, now, expected) => {
    expect(await verdictsOf({ ...raw(sql), ...old }, now)).toEqual(expected);
  });

  test("at the end of a long chain is still seen", async () => {
    const chain = Object.fromEntries(
      Array.from({ length: 500 }, (_, i) => [`models/m${i}.sql`, `select * from {{ ref('m${i + 1}') }}`]),
    );
    const files = { ...chain, ...raw("select * from {{ ref('m0') }}"), "models/m500.sql": "select 1 as id" };
    expect(await verdictsOf(files, { "models/m500.sql": "select 2 as id" })).toEqual(KEYS);
  });
});

test("a filter above a hub alone leaves its satellite's keys without a parent", async () => {
  const own = (rest) => [stage("own", "raw", { hashed_columns: { HK: "ID" } }, rest), staged(), hub("own"), sat()];
  const { verdicts, said } = await between(own({}), own({ wrapper: "select * from ({{ call }}) s where ok" }));
  expect(verdicts).toEqual({ hub: "migration" });
  expect(said("hub")).toContain("is an orphan");
});

describe("a satellite's config", () => {
  const configured = (config) => [staged(), hub("stg"), sat({ config })];

  test.each([
    [{ post_hook: "grant select, update on {{ this }} to etl" }, {}],
    [
      {
        post_hook: [
          "analyze {{ this }}",
          "comment on table {{ this }} is 'delete; me'",
          "create index i on {{ this }} (hk)",
        ],
      },
      {},
    ],
    [{ post_hook: "{% if target.name == 'prod' %}grant select on {{ this }} to bi{% endif %}" }, {}],
    [{ tags: ["a"], meta: { owner: "b" }, grants: { select: ["bi"] }, full_refresh: false }, {}],
    [{ unique_key: ["HK", "LDTS"], incremental_strategy: "merge", on_schema_change: "append_new_columns" }, {}],
    [{ post_hook: "create or replace table {{ this }} as select * from {{ this }} where ok" }, { sat: "breaking" }],
    [{ post_hook: "analyze {{ this }}; delete from {{ this }}" }, { sat: "breaking" }],
    [{ post_hook: "{% if x %}analyze t{% else %}call tidy(){% endif %}" }, ROWS],
    [{ post_hook: "{{ some_package.tidy(this) }}" }, ROWS],
    [{ post_hook: "truncate hub" }, KEYS],
    [{ incremental_predicates: ["ldts > 1"] }, ROWS],
    [{ meta: { apply_source_filter: true } }, ROWS],
    [{ dataset: "other" }, { sat: "breaking" }],
    [{ full_refresh: "{{ target.name == 'prod' }}" }, { sat: "breaking" }],
  ])("%j", async (config, expected) => {
    expect((await between(VAULT, configured(config))).verdicts).toEqual(expected);
  });

  test("has the hooks of dbt_project.yml beside its own", async () => {
    const models = configured({ post_hook: "analyze {{ this }}" });
    const { verdicts } = await between(models, models, [
      {},
      settings("models: {+post-hook: 'delete from {{ this }}'}"),
    ]);
    expect(verdicts).toEqual(KEYS);
  });
});

test.each([
  ["a hook of the run", settings("on-run-start: set time zone 'UTC'"), BOTH],
  [
    "a hook of a model outside the vault",
    { "models/mart.sql": "{{ config(post_hook='delete from sat') }} select 1" },
    { sat: "breaking" },
  ],
  ["an override of a package's helper", macro("default__cast_binary(a)", "1"), BOTH],
  ["an override of dbt's", macro("is_incremental()", "false"), BOTH],
  ["a macro that nothing calls", macro("unused()", "1"), {}],
])("%s", async (_, files, expected) => {
  expect(await verdictsOf({}, files)).toEqual(expected);
});

test("an argument that orders the versions counts, though it adds no column", async () => {
  const dated = (src_eff) => [staged(), sat({}, { src_extra_columns: ["E", "F"], src_eff })];
  expect((await between(dated("E"), dated("F"))).verdicts).toEqual(ROWS);
});

describe("what is said of the rows", () => {
  const withPayload = (columns) => [
    staged({}, { hashed_columns: { HK: "ID", HD: { is_hashdiff: true, columns } } }),
    sat({}, { src_payload: columns }),
  ];

  test("when a source gains, loses and renames columns", async () => {
    const { said } = await between(withPayload(["city", "fax", "phone"]), withPayload(["city", "email", "phone_no"]));
    expect(said("sat")).toContain("HD may change: its hash gains email and phone_no and loses fax and phone.");
    expect(said("sat")).toContain(
      "If one is the new name of fax or phone, say so with columns: {NEW: {renamed_from: OLD}}",
    );
    expect(said("sat")).not.toMatch(/becomes|refresh/);
  });

  test("when a column is renamed with its source column, or reads another one", async () => {
    const renamed = (derived_columns) => [
      staged({}, { derived_columns, hashed_columns: { HK: "ID", HD: { is_hashdiff: true, columns: ["city"] } } }),
      sat({ columns: { city: { renamed_from: "town" } } }, { src_payload: ["city"] }),
    ];
    const { said, verdicts } = await between(withPayload(["town"]), renamed());
    expect([verdicts, said("sat")]).toEqual([ROWS, expect.stringContaining("The column town becomes city.")]);
    expect(said("sat")).not.toContain("values of the old kind");
    const other = await between(withPayload(["town"]), renamed({ city: "region" }));
    expect(other.said("sat")).toContain("city changes: town becomes region. Loaded rows keep values of the old kind");
  });

  test("when a column is appended to a hashdiff that drops trailing nulls", async () => {
    const vault = (columns) =>
      [
        stage("stg", "raw", {
          ldts: "l",
          rsrc: "r",
          hashed_columns: { hk: "id", hd: { is_hashdiff: true, use_rtrim: true, columns } },
        }),
        {
          name: "sat",
          model_type: "sat_v0",
          dbtvault_arguments: { parent_hashkey: "hk", src_hashdiff: "hd", src_payload: columns, source_model: "stg" },
        },
      ].map((model) => ({ ...model, options: { package: "datavault4dbt" } }));
    expect((await between(vault(["a"]), vault(["a", "slot"]))).said("sat")).toContain(
      "Only a key with a value in slot gets one more row",
    );
    expect((await between(vault(["a"]), vault(["slot", "a"]))).said("sat")).toContain("Each key that arrives again");
  });

  test.each([
    ["integer", { hub: "migration" }, /gives ID as integer, and the others as text/],
    ["varchar(9)", {}, /taken for the same entity/],
  ])("when a new source's key is %s", async (type, expected, message) => {
    const node = (name, type) => [
      `model.demo.${name}`,
      { metadata: { name }, columns: { id: { name: "id", type, index: 1 } } },
    ];
    const catalog = JSON.stringify({
      metadata: {},
      nodes: Object.fromEntries([node("raw", "text"), node("web", type)]),
      sources: {},
    });
    const now = [staged(), stage("new", "web", { hashed_columns: { HK: "ID" } }), hub(["stg", "new"])];
    const { verdicts, said } = await between([staged(), hub("stg")], now, [{ "target/catalog.json": catalog }]);
    expect(verdicts).toEqual(expected);
    expect(said("hub")).toMatch(message);
  });
});

test("the text shows what is certain apart from what may change", async () => {
  const folder = commit(withModels(VAULT, raw("select * from t")));
  folder
    .write(raw("select * from t where ok"))
    .edit("models/dbtvault.yml", '"src_nk":"ID"', '"src_nk":"ID","src_extra_columns":"B"');
  const { stdout } = await folder.run("diff");
  expect(stdout).toMatch(/^migration: .*\n {2}hub: It gains B.*\n\nmigration, may change: .*\n {2}sat: Which rows/);
  const { changes } = await folder.json("diff");
  expect(changes.map(({ model, certain }) => [model, certain])).toEqual([
    ["hub", true],
    ["sat", false],
  ]);
});

test("a template of the user's counts once it changes", async () => {
  const files = {
    "packs/own/templates.yml": "overrides: { sat: sat.mustache }\n",
    "packs/own/sat.mustache": "select 1",
  };
  const folder = commit(withModels([staged(), hub("stg"), sat({ options: { templates: "packs/own" } })], files));
  expect((await diff(folder)).verdicts).toEqual({});
  expect((await diff(folder.write({ "packs/own/sat.mustache": "select 2" }))).verdicts).toEqual(ROWS);
});

describe("what lies further out", () => {
  const versions = (latest) => ({
    "models/v.yml": `models: [{name: a, latest_version: ${latest}, versions: [{v: 1}, {v: 2}]}]`,
  });
  const VERSIONED = { ...versions(1), "models/a_v1.sql": "select * from t", "models/a_v2.sql": "select * from u" };
  const packages = (entry) => ({ "packages.yml": `packages: [${entry}]` });
  const byUtils = raw("select {{ dbt_utils.generate_surrogate_key(['no']) }} as id, a, ldts, src from t");
  const local = (sql) => ({ "lib/macros/m.sql": `{% macro key() %}${sql}{% endmacro %}` });
  const LOCAL = {
    ...packages("{local: lib}"),
    "lib/dbt_project.yml": "name: lib",
    ...raw("select {{ lib.key() }} as id, a from t"),
  };
  const byMeta = (p) =>
    raw(`{{ config(meta={'p': '${p}'}) }} select '{{ config.get("meta").p }}' || no as id, a from t`);
  const byLoad = (operator) => ({
    ...raw(`select * from t where n ${operator} {{ var('load') }}`),
    ...settings("vars: {load: 1}"),
  });
  const own = (config, sql = "HK, X") => ({
    "models/own.sql": `{{ config(${config}) }} select ${sql} from {{ ref('stg') }}`,
  });
  const INCREMENTAL = "materialized='incremental'";

  test.each([
    ["the latest version", { ...VERSIONED, ...raw("select * from {{ ref('a') }}") }, versions(2), KEYS],
    ["a pinned version", { ...VERSIONED, ...raw("select * from {{ ref('a', v=1) }}") }, versions(2), {}],
    [
      "a version's file",
      { ...VERSIONED, ...raw("select * from {{ ref('a') }}") },
      { "models/a_v1.sql": "select 1 as id" },
      KEYS,
    ],
    [
      "a satellite's first version",
      {},
      { "models/v.yml": "models: [{name: sat, versions: [{v: 1}]}]" },
      { sat: "breaking" },
    ],
    ["the next load", byLoad("="), settings("vars: {load: 2}"), {}],
    ["a bound on loads", byLoad("<="), settings("vars: {load: 2}"), ROWS],
    ["a seed's hook", {}, settings("seeds: {+post-hook: truncate sat}"), { sat: "breaking" }],
    [
      "a query that a model runs",
      {},
      { "models/m.sql": "{% do run_query('delete from ' ~ ref('sat')) %} select 1" },
      { sat: "breaking" },
    ],
    ["a package's var", byUtils, settings("vars: {surrogate_key_treat_nulls_as_empty_strings: true}"), KEYS],
    [
      "a package's revision",
      { ...byUtils, ...packages("{git: x/dbt-utils, revision: a}") },
      packages("{git: x/dbt-utils, revision: b}"),
      KEYS,
    ],
    ["a local package", { ...LOCAL, ...local("no") }, local("nr"), KEYS],
    ["config that the SQL reads", byMeta("A"), byMeta("B"), KEYS],
    [
      "a log line and another spelling",
      raw("select * from t where a <> 1 and not b is null"),
      raw("{{ log('hi') }}select * from t where a != 1 and b is not null"),
      {},
    ],
    ["a plain-SQL table's materialization", own(INCREMENTAL), own("materialized='table'"), { own: "breaking" }],
    [
      "a plain-SQL table's input",
      { ...own(INCREMENTAL), ...raw("select *, 1 as x from t") },
      raw("select *, 2 as x from t"),
      { own: "migration" },
    ],
  ])("%s", async (_, old, now, expected) => {
    expect(await verdictsOf(old, now)).toEqual(expected);
  });

  test("another release of the vault's package", async () => {
    const older = { "dbt_packages/automate_dv/dbt_project.yml": "name: automate_dv\nversion: 0.10.2" };
    expect(await verdictsOf({}, older)).toEqual(BOTH);
  });

  test("a rank by which a table loads", async () => {
    const config = { materialized: "vault_insert_by_rank", rank_column: "R", rank_source_models: "stg" };
    const ranked = (order_by) => [
      staged({}, { ranked_columns: { R: { partition_by: "HK", order_by } } }),
      sat({ config }),
    ];
    expect((await between(ranked("LDTS"), ranked("A"))).verdicts).toEqual(ROWS);
  });
});

test("a seed that is not in git keeps its column types", async () => {
  const files = { ".gitignore": "seeds", "seeds/raw.csv": "id,a", ...settings("seeds: {+column_types: {id: text}}") };
  expect((await diff(commit(withModels(VAULT, files)))).changes).toEqual([]);
});
