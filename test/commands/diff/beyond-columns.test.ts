import { describe, expect, test } from "vitest";
import { between, compare, hub, stage, withModels } from "./support.ts";

const HASHES = { HK: "ID", HD: { is_hashdiff: true, columns: ["A"] } };
const table = (model_type, args = {}, rest = {}) => ({
  name: model_type,
  model_type,
  dbtvault_arguments: { src_pk: "HK", src_ldts: "LDTS", src_source: "SRC", source_model: "stg", ...args },
  ...rest,
});
const PAYLOAD = { src_hashdiff: "HD", src_payload: ["A"] };
const vault = ({ args = {}, staged = {}, sat = {} } = {}) => [
  stage("stg", "raw", { hashed_columns: HASHES, ...args }, staged),
  hub("stg"),
  table("sat", PAYLOAD, sat),
];
const VAULT = vault();
const WITH_SETS = [...VAULT, table("ma_sat", { ...PAYLOAD, src_cdk: ["NO"] })];
const KEYS_BROKEN = { hub: "breaking", sat: "breaking" };
const SETS = { sat: "migration", ma_sat: "migration" };
const raw = (sql) => ({ "models/raw.sql": sql });
const settings = (text) => ({ "dbt_project.yml": `name: demo\n${text}\n` });
const verdictsOf = async (...sides) => (await between(...sides)).verdicts;

describe("a changed where", () => {
  const filtered = (sql) => ["", "where ok"].map((filter) => raw(sql.replace("?", filter)));

  test.each([
    ["with m as (select k, s from map ?) select m.k as id, a from t join m on m.s = t.s", KEYS_BROKEN],
    ["with m as (select k, s from map ?) select m.k as id, a from t, m where m.s = t.s", KEYS_BROKEN],
    ["select row_number() over (order by a) as id, a, ldts, src from t ?", KEYS_BROKEN],
    ["select id, max(b) as a, ldts, src from t ? group by all", { sat: "migration" }],
    ["select id, a, ldts, src, count(*) over () as unused from t ?", { sat: "migration" }],
    ["select id, upper(b) as a, ldts, src from t ?", { sat: "migration" }],
  ])("in %s", async (sql, expected) => {
    expect(await verdictsOf(VAULT, VAULT, filtered(sql))).toEqual(expected);
  });

  test("counts in a model that another one joins", async () => {
    const join = raw("select m.k as id, a from t join {{ ref('map') }} as m on m.s = t.s");
    const files = ["A", "B"].map((code) => ({ ...join, "models/map.sql": `select * from u where sys = '${code}'` }));
    expect(await verdictsOf(VAULT, VAULT, files)).toEqual(KEYS_BROKEN);
  });

  test("makes a multi-active satellite load its sets again", async () => {
    expect(await verdictsOf(WITH_SETS, WITH_SETS, filtered("select * from t ?"))).toEqual(SETS);
  });

  test.each([
    ["select * from ({{ call }}) s where ok", SETS],
    ["with s as ({{ call }}) select * from s where ok", SETS],
    ["select * from ({{ call }}) s join u using (id) where ok", { ...KEYS_BROKEN, ma_sat: "breaking" }],
  ])("in the wrapper %s", async (wrapper, expected) => {
    expect(await verdictsOf(WITH_SETS, [...vault({ staged: { wrapper } }), WITH_SETS.at(-1)])).toEqual(expected);
  });
});

describe("a hook", () => {
  const purge = (sql) => ({ "macros/p.sql": `{% macro purge(t) %}${sql} from {{ t }}{% endmacro %}` });
  const hooked = vault({ sat: { config: { post_hook: "{{ purge(this) }}" } } });

  test("is followed into the project's macros", async () => {
    expect(await verdictsOf(VAULT, hooked, [purge("delete")])).toEqual({ sat: "breaking" });
    expect(await verdictsOf(hooked, hooked, [purge("select 1"), purge("delete")])).toEqual({ sat: "breaking" });
    expect(await verdictsOf(hooked, hooked, [purge("delete")])).toEqual({});
  });

  test("of the run reaches the table that it names", async () => {
    const files = [{}, settings("on-run-start: [truncate table sat, analyze hub]")];
    expect(await verdictsOf(VAULT, VAULT, files)).toEqual({ sat: "breaking" });
  });
});

test("a seed's column type reaches what is made of that column", async () => {
  const typed = (column) => [
    { "seeds/raw.csv": "id,a,b\n" },
    settings(`seeds: {demo: {raw: {+column_types: {${column}: text}}}}`),
  ];
  expect(await verdictsOf(VAULT, VAULT, typed("id"))).toEqual(KEYS_BROKEN);
  expect(await verdictsOf(VAULT, VAULT, typed("b"))).toEqual({});
});

test("an override of the package's hash macro counts unless dispatch passes it over", async () => {
  const macro = { "macros/h.sql": "{% macro default__hash(columns, alias) %}1{% endmacro %}" };
  const order = (names) => settings(`dispatch: [{macro_namespace: automate_dv, search_order: [${names}]}]`);
  expect(await verdictsOf(VAULT, VAULT, [{}, macro])).toEqual(KEYS_BROKEN);
  expect(await verdictsOf(VAULT, VAULT, [{}, { ...macro, ...order("demo, automate_dv") }])).toEqual(KEYS_BROKEN);
  expect(await verdictsOf(VAULT, VAULT, [{}, { ...macro, ...order("automate_dv") }])).toEqual({});
});

describe("a column that the stage no longer gives", () => {
  test("fails the tables that read it", async () => {
    const { verdicts, said } = await between(VAULT, vault({ args: { include_source_columns: false } }));
    expect(verdicts).toEqual({ hub: "migration", sat: "migration" });
    expect(said("hub")).toContain("It reads ID, LDTS and SRC from stg, which does not give that.");
  });

  test("is named, where the raw model may still have it", async () => {
    const { said } = await between(VAULT, vault({ args: { hashed_columns: { HK: "ID" } } }));
    expect(said("sat")).toContain("stg no longer makes HD");
  });
});

describe("a var of AutomateDV", () => {
  const dates = { src_dfk: "A_HK", src_sfk: "B_HK", src_start_date: "S", src_end_date: "E", src_eff: "F" };
  const models = [...VAULT, table("eff_sat", dates)];

  test.each([
    ["", "max_datetime: '2999-12-31 00:00:00'", { eff_sat: "breaking" }],
    ["", "max_datetime: '9999-12-31 23:59:59.999'", {}],
    ["", "system_record_value: X", {}],
    ["enable_ghost_records: true", "enable_ghost_records: true, system_record_value: X", { sat: "migration" }],
  ])("{%s} to {%s}", async (old, now, expected) => {
    const files = [old, now].map((text) => settings(`vars: {${text}}`));
    expect(await verdictsOf(models, models, files)).toEqual(expected);
  });

  test.each([
    ["", { sat: "migration" }],
    [", system_record_value: DBTVAULT_SYSTEM", {}],
  ])("for the ghost record's source has another default after the move from dbtvault%s", async (added, expected) => {
    const under = (name) => models.map((model) => ({ ...model, options: { package: name } }));
    const files = ["", added].map((text) => settings(`vars: {enable_ghost_records: true${text}}`));
    const verdicts = await verdictsOf(under("dbtvault"), under("automate_dv"), files);
    expect(verdicts).toEqual(expected);
  });

  test("for hashes offers neither a full refresh nor rehash, which would refuse", async () => {
    const { said } = await between(VAULT, VAULT, [{}, settings("vars: {hash: SHA}")]);
    expect(said("hub")).not.toMatch(/refresh|rehash/);
  });
});

test.each([
  ["materialized: table", "The next run drops the table"],
  ["materialized: incremental, alias: other", "moves from sat to other"],
])("a properties file that changes to %s", async (config, message) => {
  const models = vault({ sat: { config: { materialized: null } } });
  const files = ["materialized: incremental", config].map((text) => ({
    "models/schema.yml": `models: [{name: sat, config: {${text}}}]`,
  }));
  const { verdicts, said } = await between(models, models, files);
  expect(verdicts).toEqual({ sat: "breaking" });
  expect(said("sat")).toContain(message);
});

test("a hash that takes one of its parts a second time gains it", async () => {
  const twice = vault({ args: { hashed_columns: { ...HASHES, HK: ["ID", "ID"] } } });
  expect((await between(VAULT, twice)).said("hub")).toContain("its hash gains ID.");
});

test.each(["ref('base')", "ref('demo', 'base')", "ref('base', v=1)"])(
  "a change is followed through %s",
  async (ref) => {
    const files = ["id", "id + 1 as id"].map((id) => ({
      ...raw(`select * from {{ ${ref} }}`),
      "models/base.sql": `select ${id}, a, ldts, src from t`,
    }));
    expect(await verdictsOf(VAULT, VAULT, files)).toEqual(KEYS_BROKEN);
  },
);

test("a seed that becomes a hand-written model may give other values, as in the other direction", async () => {
  const sides = [{ "seeds/raw.csv": "id,a,ldts,src" }, raw("select id + 1 as id, a, ldts, src from t")];
  const [seed, model] = sides.map((files) => withModels(VAULT, files).root);
  expect((await compare(model, seed)).said("hub")).toContain("the seed raw is new on the way");
  expect((await compare(seed, model)).said("hub")).toContain("models/raw.sql is new on the way");
});

test("a seed's column_types only counts with its plus", async () => {
  const files = ["", "+"].map((plus) => ({
    "seeds/raw.csv": "id,a\n",
    ...settings(`seeds: {${plus}column_types: {id: text}}`),
  }));
  expect(await verdictsOf(VAULT, VAULT, files)).toEqual(KEYS_BROKEN);
});
