import { describe, expect, test } from "vitest";
import { all, between, commit, config, diff, hub, stage, withModels } from "./support.ts";

const HASH = { hashed_columns: { HK: "ID" } };
const BROKEN = { hub: "breaking" };
const vars = (text) => ({ "dbt_project.yml": `name: demo\nvars: {${text}}\n` });
const keyed = (sql, rest?) => [
  stage("stg", "raw", { derived_columns: { K: sql }, hashed_columns: { HK: "K" } }, rest),
  hub("stg"),
];
const PLAIN = [stage("stg", "raw", HASH), hub("stg")];
const SAT = {
  name: "sat",
  model_type: "sat",
  dbtvault_arguments: {
    src_pk: "HK",
    src_hashdiff: "HD",
    src_payload: ["A"],
    src_ldts: "LDTS",
    src_source: "SRC",
    source_model: "stg",
  },
};

describe("the stages", () => {
  test("work may move between them, and they may be renamed", async () => {
    const chained = [
      stage("first", "raw", { derived_columns: { T: "trim(ID)" } }),
      stage("second", "first", { derived_columns: { U: "upper(T)" }, hashed_columns: { HK: "U" } }),
      hub("second"),
    ];
    expect((await between(keyed("UPPER(TRIM(ID))"), chained)).verdicts).toEqual({});
  });

  test.each([
    ["ID || 'a'", "ID || 'A'", BROKEN],
    ["ID || ' a'", "ID || '  a'", BROKEN],
    ["ID || '--a'", "ID || '--b'", BROKEN],
    ["ID || 'it\\'s a'", "ID || 'it\\'s A'", BROKEN],
    ['concat(ID, "a")', 'concat(ID, "A")', BROKEN],
    ["doc:Id", "doc:id", BROKEN],
    ["{{ clean('ID') }}", "{{ clean('NO') }}", BROKEN],
    ["{{ clean('ID') }}", '{{clean( "ID" )}}', {}],
    ["!a", "'a'", {}],
    ["ID", "(id)", {}],
  ])("%s against %s", async (old, now, expected) => {
    expect((await between(keyed(old), keyed(now))).verdicts).toEqual(expected);
  });

  test.each([
    ["A2", {}],
    ["Z", { sat: "migration" }],
  ])("a hashdiff's input renamed to %s", async (name, expected) => {
    const vault = (first, derived_columns?) => [
      stage("stg", "raw", {
        derived_columns,
        hashed_columns: { HK: "ID", HD: { is_hashdiff: true, columns: [first, "B"] } },
      }),
      SAT,
    ];
    expect((await between(vault("A"), vault(name, { [name]: "A" }))).verdicts).toEqual(expected);
  });

  test("a cycle and a chain that doubles its SQL at each step end", async () => {
    const chain = (sql) => [
      stage("a", "b", HASH),
      stage("b", "a"),
      stage("s0", "raw", { derived_columns: { ID: sql } }),
      ...Array.from({ length: 60 }, (_, i) =>
        stage(`s${i + 1}`, `s${i}`, { derived_columns: { ID: "ID || ID" }, ...HASH }),
      ),
      hub(["s60", "a"]),
    ];
    expect((await between(chain("f(NO)"), chain("g(NO)"))).verdicts).toEqual(BROKEN);
  });
});

describe("what cannot be seen into", () => {
  const macro = (body) => ({
    "macros/m.sql": `{% macro outer(c) %}{{ inner(c) }}{% endmacro %}{% macro inner(c) %}${body}{% endmacro %}`,
  });
  const custom = keyed("ID", { options: { custom_macros: { stage: "outer" } } });
  const wrapped = (sql) => keyed("ID", { wrapper: `select ${sql} from ({{ call }}) as s` });
  const raw = (sql) => ({ "models/raw.sql": sql });

  test.each([
    ["a var in an expression", keyed("{{ var('p') | upper }}"), undefined, [vars("p: a"), vars("p: b")], /the var p/],
    ["a macro behind Jinja", keyed("{{ outer('ID') }}"), undefined, [macro("a"), macro("b")], /the macro inner/],
    ["a custom macro's body", custom, undefined, [macro("a"), macro("b")], /the macro inner/],
    ["a new custom macro", keyed("ID"), custom, [], /the custom macro in stg/],
    ["a wrapper", wrapped("*"), wrapped("* replace (1 as HK)"), [], /the wrapper in stg/],
    ["another raw source", PLAIN, [stage("stg", "other", HASH), hub("stg")], [], /other is read in place of raw/],
    [
      "a raw model's SQL",
      PLAIN,
      undefined,
      [raw("select no as id from t"), raw("select no + 1 as id from t")],
      /models\/raw.sql changes/,
    ],
    [
      "a raw model's CTE",
      PLAIN,
      undefined,
      ["a", "b"].map((c) => raw(`with x as (select ${c} as k from t) select k as id from x`)),
      /raw.sql/,
    ],
    [
      "a union by position",
      PLAIN,
      undefined,
      ["a", "b"].map((c) => raw(`select id from t union all select ${c} from u`)),
      /raw.sql/,
    ],
    [
      "the model behind a raw one",
      PLAIN,
      undefined,
      ["a", "b"].map((c) => ({
        ...raw("select * from {{ ref('base') }}"),
        "models/base.sql": `select ${c} as id from t`,
      })),
      /base.sql/,
    ],
    [
      "a hash var under a hand-written stage",
      [hub("raw")],
      undefined,
      [raw("select {{ automate_dv.hash('ID', 'HK') }} from t"), vars("hash: sha")],
      /md5 to sha/,
    ],
    [
      "a hash var under hidden hashes",
      [stage("stg", "raw", { hashed_columns: "{{ hashes() }}" }), hub("stg")],
      undefined,
      [{}, vars("hash: sha")],
      /hash in stg/,
    ],
  ])("%s", async (_, old, now, files, cause) => {
    const { verdicts, said } = await between(old, now ?? old, files);
    expect(verdicts).toEqual(BROKEN);
    expect(said("hub")).toMatch(cause);
    expect(said("hub")).toContain("cannot be known");
  });

  test.each([
    ["spacing", "select * from t", "SELECT *\nFROM t"],
    [
      "another column",
      "with x as (select id, ldts, src from t) select * from x",
      "with x as (select id, 1 + n as m, ldts, src from t) select * from x",
    ],
    ["its config", "select * from t", "{{ config(materialized='table') }} select * from t"],
  ])("%s in a raw model is no change", async (_, old, now) => {
    expect((await between(PLAIN, PLAIN, [raw(old), raw(now)])).changes).toEqual([]);
  });

  test("a filter above a hub leaves its loaded keys alone", async () => {
    const { changes } = await between(PLAIN, PLAIN, [raw("select * from t"), raw("select * from t where live")]);
    expect(changes).toMatchObject([{ model: "hub", impact: "safe", certain: true }]);
  });

  test("a column may be renamed in the raw model", async () => {
    const files = ["K1", "K2"].map((name) => raw(`select no as ${name}, id, ldts, src from t`));
    expect((await between(keyed("K1"), keyed("K2"), files)).verdicts).toEqual({});
  });

  test("a var that holds a key's parts is filled in", async () => {
    const models = [stage("stg", "raw", { hashed_columns: { HK: "{{ var('key') }}" } }), hub("stg")];
    expect((await between(PLAIN, models, [{}, vars("key: [ID]")])).verdicts).toEqual({});
    expect((await between(models, models, [vars("key: [ID]"), vars("key: [ID, NR]")])).said("hub")).toContain(
      "gains NR",
    );
  });

  test("the macro that names schemas moves every table", async () => {
    const files = [{}, { "macros/s.sql": "{% macro generate_schema_name(name, node) %}x{% endmacro %}" }];
    expect((await between(PLAIN, PLAIN, files)).verdicts).toEqual(BROKEN);
  });
});

describe("a new source of a hub", () => {
  const first = stage("stg", "raw", { hashed_columns: { HK: ["ID", "NO"] } });
  const keys = { src_nk: ["ID", "NO"] };

  test.each([
    [{ derived_columns: { ID: "REF" }, hashed_columns: { HK: ["REF", "NO"] } }, {}],
    [{ derived_columns: { ID: "upper(trim(REF))" }, hashed_columns: { HK: ["REF", "NO"] } }, {}],
    [{ hashed_columns: { HK: ["NO", "ID"] } }, BROKEN],
    [{ hashed_columns: { HK: ["ID"] } }, BROKEN],
    [{ hashed_columns: { HK: ["EMAIL", "NO"] } }, BROKEN],
    [{ hashed_columns: { HK: ["'x' || ID", "NO"] } }, BROKEN],
    [{}, { hub: "migration" }],
  ])("with %j", async (args, expected) => {
    const now = [first, stage("new", "web", args), hub(["stg", "new"], keys)];
    expect((await between([first, hub("stg", keys)], now)).verdicts).toEqual(expected);
  });
});

describe("hand-written models", () => {
  const FILES = {
    "models/stg.sql": "{{ automate_dv.stage(source_model='raw', hashed_columns={'HK': 'ID'}) }}",
    "models/hub.sql": `{{ config(materialized="incremental") }}
      {{ automate_dv.hub(src_pk='HK', src_nk='ID', src_ldts='LDTS', src_source='SRC', source_model='stg') }}`,
  };
  const GONE = { "models/stg.sql": null, "models/hub.sql": null };

  test("are not new once they are generated", async () => {
    const { verdicts, said } = await between([], PLAIN, [FILES, GONE]);
    expect(verdicts).toEqual({});
    expect(said("hub")).toContain("was hand-written in models/hub.sql");
  });

  test("do not hide what changes on the same day", async () => {
    expect((await between([], PLAIN, [FILES, { ...GONE, ...vars("hash: sha") }])).verdicts).toEqual(BROKEN);
    expect((await between([], keyed("NO"), [FILES, GONE])).verdicts).toEqual(BROKEN);
  });

  test("are reached by a change in a generated stage, and compared with themselves", async () => {
    const files = { "models/hub.sql": FILES["models/hub.sql"] };
    expect((await between([keyed("ID")[0]], [keyed("NO")[0]], [files])).verdicts).toEqual(BROKEN);
    const edit = (to) => ({ "models/stg.sql": FILES["models/stg.sql"].replace("'ID'", to) });
    expect((await between([], [], [FILES, edit("'NO'")])).verdicts).toEqual(BROKEN);
    expect((await between([], [], [FILES, edit("'ID', 'OTHER_HK': 'NO'")])).verdicts).toEqual({});
  });

  test("that are no macro call leave a doubt", async () => {
    const files = { "models/hub.sql": "{{ config(materialized='incremental') }} select * from {{ ref('stg') }}" };
    expect((await between([PLAIN[0]], PLAIN, [files, GONE])).verdicts).toEqual({ hub: "migration" });
  });

  test("are not lost when they are taken over, but are when only the generated file is left", async () => {
    const folder = commit(withModels(PLAIN));
    await folder.run("sql");
    folder.write({ "models/dbtvault.yml": config([PLAIN[0]]) });
    expect((await diff(folder)).verdicts).toEqual(BROKEN);
    const { verdicts, said } = await diff(folder.edit("models/hub.sql", /^.*\n/, ""));
    expect(verdicts).toEqual({});
    expect(said("hub")).toContain("now hand-written");
    expect((await diff(folder.edit("models/hub.sql", "incremental", "table"))).verdicts).toEqual(BROKEN);
  });
});

describe("datavault4dbt", () => {
  const options = { package: "datavault4dbt" };
  const model = (name, model_type, dbtvault_arguments) => ({ name, model_type, options, dbtvault_arguments });
  const vault = ({ columns = ["A", "B"], role = "ID", ldts = "LDTS" } = {}) => [
    model("stg", "stage", {
      source_model: "raw",
      ldts,
      rsrc: "SRC",
      hashed_columns: { HK: "ID", BOSS_HK: role, HD: { is_hashdiff: true, columns } },
    }),
    model("hub", "hub", {
      hashkey: "HK",
      business_keys: "ID",
      source_models: [{ name: "stg" }, { name: "stg", hk_column: "BOSS_HK", bk_columns: "BOSS" }],
    }),
    model("sat", "sat_v0", { parent_hashkey: "HK", src_hashdiff: "HD", src_payload: ["A", "B"], source_model: "stg" }),
    model("view", "sat_v1", { sat_v0: "sat", hashkey: "HK", hashdiff: "HD" }),
    model("pit", "pit", {
      tracked_entity: "hub",
      hashkey: "HK",
      sat_names: ["view"],
      snapshot_relation: "days",
      dimension_key: "DK",
    }),
  ];
  const version = (number) => ({
    "packages.yml": `packages: [{package: ScalefreeCOM/datavault4dbt, version: ${number}}]`,
  });
  const KEYS = all("breaking", "hub", "sat", "pit");

  test.each([
    ["a hashdiff's order", { columns: ["B", "A"] }, [], { sat: "migration" }],
    ["one role's key", { role: "BOSS" }, [], all("breaking", "hub", "pit")],
    ["the load date", { ldts: "SEEN" }, [], all("breaking", "hub", "sat")],
    ["a var of hashdiffs", {}, [{}, vars("datavault4dbt.hashdiff_input_case_sensitive: true")], { sat: "migration" }],
    ["a var of keys", {}, [{}, vars("datavault4dbt.hashkey_input_case_sensitive: true")], KEYS],
    ["a var of the other package", {}, [{}, vars("hash: sha")], {}],
    ["version 2", {}, [version("1.9.0"), version("2.0.0")], KEYS],
  ])("%s", async (_, edit, files, expected) => {
    expect((await between(vault(), vault(edit), files)).verdicts).toEqual(expected);
  });

  test("a key that a prejoin gives follows the joined model's values and rows", async () => {
    const prejoined_columns = [
      { extract_columns: "CODE", ref_model: "map", this_column_name: "NO", ref_column_name: "NO" },
    ];
    const models = [
      model("stg", "stage", {
        source_model: "raw",
        ldts: "L",
        rsrc: "R",
        prejoined_columns,
        hashed_columns: { HK: "CODE" },
      }),
      model("hub", "hub", { hashkey: "HK", business_keys: "CODE", source_models: "stg" }),
    ];
    const after = async (sql) => {
      const files = ["select no, code from m", sql].map((text) => ({ "models/map.sql": text }));
      return (await between(models, models, files)).verdicts;
    };
    expect(await after("select no, 'x' || code as code from m")).toEqual(BROKEN);
    expect(await after("select no, code from m where sys = 'B'")).toEqual(BROKEN);
    expect(await after("select no, code, other from m")).toEqual({});
  });

  test("hashes otherwise than AutomateDV", async () => {
    const { verdicts, said } = await between(PLAIN, vault().slice(0, 2));
    expect(verdicts).toEqual(BROKEN);
    expect(said("hub")).toContain("hashed as datavault4dbt does");
  });
});
