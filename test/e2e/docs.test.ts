import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { describeWith } from "./support/needs.ts";
import { Project } from "./support/project.ts";

const AWKWARD = [
  'it\'s "quoted" # and: more',
  "{{ not_a_function }} {% if %} {# open",
  "{{{ 1 }}} {\r\n}\n",
  "two\nlines\n",
  "NO",
  "2024-13-45",
  "\u007f \u0085 \u2028 \ufeff 😀 \\n",
  ...fc.sample(fc.string({ unit: fc.constantFrom(..."{}%#'\"\\ \n\r-a:"), minLength: 1 }), { seed: 5, numRuns: 60 }),
];

const notes = Object.fromEntries(AWKWARD.map((description, i) => [`C${i}`, { description }]));

const model = (name: string, type: string, args: object, rest = {}) => ({
  name,
  model_type: type,
  dbtvault_arguments: { src_ldts: "LDTS", src_source: "SRC", source_model: `raw_${name}`, ...args },
  ...rest,
});

const VAULT = {
  dbtvault: {
    defaults: { relationships: "enforced", config: { materialized: "table" } },
    models: [
      model("hub_relationship", "hub", { src_pk: '"Party Key"', src_nk: "ID" }, { description: "{{ doc('hub') }} {{" }),
      model("ma_sat_phone", "ma_sat", {
        src_pk: '"Party Key"',
        src_cdk: "KIND",
        src_hashdiff: "HD",
        src_payload: "ID",
      }),
      model(
        "sat_texts",
        "sat",
        { src_pk: '"Party Key"', src_hashdiff: "HD", src_payload: Object.keys(notes) },
        { columns: notes },
      ),
    ],
  },
};

/** Flow style, a bracket under its key, an alias and the person's own spelling of a test. */
const HAND_WRITTEN = `version: 2
models:
- name: ma_sat_phone
  columns:
  - name: kind
    tests: [
      &known {accepted_values: {arguments: {values: [bc, c]}}}
    ]
  - {name: Party Key, data_tests: [{not_null: {config: {severity: warn}}}]}
  - name: id
    tests: [*known]
`;

const row = (key: string, kind: string) =>
  `select '${key}' as "Party Key", '${kind}' as kind, 'c' as id, 1 as hd, 1 as ldts, 'crm' as src`;

const passOn = (name: string) => `{% macro ${name}() %}select * from {{ ref(kwargs.source_model) }}{% endmacro %}\n`;

describe("what docs writes, under dbt and dbterd", () => {
  let project: Project;

  beforeAll(async () => {
    const rows = `${row("a", "bc")} union all ${row("ab", "c")}`;
    project = await Project.create({
      files: {
        "dbt_packages/automate_dv/dbt_project.yml": 'name: automate_dv\nversion: "0.11.5"\nconfig-version: 2\n',
        "dbt_packages/automate_dv/macros/macros.sql": ["hub", "sat", "ma_sat"].map(passOn).join(""),
        "models/dbtvault.yml": JSON.stringify(VAULT),
        "models/schema.yml": HAND_WRITTEN,
        "models/blocks.md": "{% docs hub %}From a block.{% enddocs %}",
        "models/raw_hub_relationship.sql": rows,
        "models/raw_ma_sat_phone.sql": rows,
        "models/raw_sat_texts.sql": `${row("a", "c")}, ${Object.keys(notes).map((name) => `1 as ${name}`)}`,
      },
    });
    await project.gen("sql");
    await project.gen("docs", "--strict");
    await project.dbt("build", "--warn-error");
    await project.dbt("docs", "generate", "--no-compile");
  });

  test("descriptions arrive as the text that was typed, and doc() is called", () => {
    const { nodes } = project.readJson("target/manifest.json");
    const { columns } = nodes["model.demo.sat_texts"];
    expect(Object.keys(notes).map((name) => columns[name].description)).toEqual(AWKWARD);
    expect(nodes["model.demo.hub_relationship"].description).toBe("From a block. {{");
  });

  test("a model with relationship in its name gets no false line", async () => {
    expect(await project.edges()).toEqual([
      "ma_sat_phone.party key > hub_relationship.party key",
      "sat_texts.party key > hub_relationship.party key",
    ]);
  });

  test("with types added, a duplicated row fails a test", async () => {
    await project.gen("docs", "--strict");
    expect(project.read("models/schema.yml")).toContain("data_type: VARCHAR");
    const tables = ["hub_relationship", "ma_sat_phone"];
    await project.database.execute(tables.map((name) => `insert into ${name} select * from ${name} limit 1`));
    await project.tryDbt("test", "--warn-error");
    expect(project.modelsWithFailures()).toEqual(tables);
  });
});

describeWith({ postgres: true, packages: ["automate_dv", "dbt_utils"] }, "a satellite on a natural key", () => {
  test("passes its tests although its ghost record has no key", async () => {
    const args = { source_model: "stg_city", src_pk: "CITY_ID" };
    const models = [
      {
        name: "stg_city",
        model_type: "stage",
        dbtvault_arguments: {
          source_model: "raw_city",
          hashed_columns: { HD: { is_hashdiff: true, columns: ["NAME"] } },
        },
      },
      model("hub_city", "hub", { ...args, src_nk: "NAME" }),
      model("sat_city", "sat", { ...args, src_hashdiff: "HD", src_payload: ["NAME"] }),
    ];
    const project = await Project.create({
      adapter: "postgres",
      packages: ["automate_dv", "dbt_utils"],
      files: {
        "models/dbtvault.yml": JSON.stringify({ dbtvault: { defaults: { relationships: "enforced" }, models } }),
        "models/raw_city.sql":
          "select 1 as city_id, 'Oslo'::text as name, now()::timestamp as ldts, 'crm'::text as src",
      },
    });
    await project.gen("sql");
    await project.gen("docs");
    await project.dbt("build", "--vars", "{enable_ghost_records: true}");
    expect(await project.database.query("select city_id from sat_city order by 1")).toEqual([["1"], [null]]);
    expect(project.tests()).toHaveLength(6);
  });
});
