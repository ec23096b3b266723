// What the example does not reach, on DuckDB. The expected hashes are of the text that Postgres makes of each value.
import { hash } from "node:crypto";
import { dump } from "js-yaml";
import { beforeAll, describe, expect, test } from "vitest";
import { Project } from "./support/index.ts";

const SPELLINGS = [
  ["true", "TRUE"],
  ["0.5::numeric(2, 2)", "0.50"],
  ["1::float8", "1"],
  ["-1.5e15::float8", "-1.5E+15"],
  ["'-inf'::float8", "-INFINITY"],
  ["1234567::float4", "1.234567E+06"],
  ["timestamp '2026-01-01 10:00:00.120'", "2026-01-01 10:00:00.12"],
  ["interval '2 months 1 day'", "2 MONS 1 DAY"],
  ["'ab'::bytea", "\\X6162"],
  ["' straße\u00a0'", "STRAßE\u00a0"],
  ["'ẞ'", "ẞ"],
];
const WIDE = Array.from({ length: 150 }, (_, index) => `c${String(index).padStart(3, "0")}`);
const LOADED = { src_ldts: "AT_TIME", src_source: "ORIGIN", source_model: "stg_people" };

const stage = (name, args) => ({ name, model_type: "stage", dbtvault_arguments: { source_model: "people", ...args } });
const hashOnly = (name, source_model, hashed_columns) =>
  stage(name, { source_model, include_source_columns: false, hashed_columns });

const MODELS = [
  hashOnly("stg_values", "one_of_each", Object.fromEntries(SPELLINGS.map((_, index) => [`h${index}`, `v${index}`]))),
  hashOnly("stg_wide", "wide", { HD: { is_hashdiff: true, exclude_columns: true } }),
  stage("stg_people", {
    derived_columns: { ORIGIN: "!{{ var('origin', \"Joe's\") }}" },
    hashed_columns: { HK: "ID", HD: { is_hashdiff: true, columns: "{{ var('payload', ['NAME']) }}" } },
  }),
  {
    name: "hub_person",
    model_type: "hub",
    wrapper: "select * from ({{ call }}) as hub where ID <> 2",
    dbtvault_arguments: { src_pk: "HK", src_nk: "ID", ...LOADED },
  },
  {
    name: "sat_person",
    model_type: "sat",
    dbtvault_arguments: { src_pk: "HK", src_hashdiff: "HD", src_payload: "{{ var('payload', ['NAME']) }}", ...LOADED },
  },
];

describe("plain_sql's edge cases", () => {
  let project: Project;

  beforeAll(async () => {
    project = await Project.create({
      files: {
        "models/dbtvault.yml": dump({ dbtvault: { defaults: { package: "plain_sql" }, models: MODELS } }),
        "models/one_of_each.sql": `select ${SPELLINGS.map(([value], index) => `${value} as v${index}`)}`,
        "models/wide.sql": `select ${WIDE.map((name) => `'${name}' as ${name}`)}`,
        "models/people.sql":
          "select *, timestamp '2026-01-01' as at_time from (values (1, 'Al'), (2, 'Bo')) as t(id, name)",
      },
    });
    await project.gen("sql");
    await project.dbt("run");
  });

  test("values are hashed as Postgres spells them", async () => {
    expect(await project.database.query("from stg_values")).toEqual([SPELLINGS.map(([, text]) => hash("md5", text))]);
  });

  test("a hashdiff takes all 150 columns of its source", async () => {
    expect(await project.database.query("from stg_wide")).toEqual([[hash("md5", WIDE.join("||").toUpperCase())]]);
  });

  test("a wrapper goes around the SQL, and Jinja's apostrophe stays text", async () => {
    expect(await project.database.query("select ID, ORIGIN from hub_person")).toEqual([["1", "Joe's"]]);
  });

  test("--vars adds the ghost record to a loaded satellite, once", async () => {
    for (const _ of [1, 2])
      await project.dbt("run", "--select", "sat_person", "--vars", "{enable_ghost_records: true}");
    const zeros = "30".repeat(32);
    expect(await project.database.query("from sat_person where NAME is null")).toEqual([
      [zeros, zeros, null, "1900-01-01 00:00:00", "AUTOMATE_DV_SYSTEM"],
    ]);
  });

  test.each([
    ["{payload: {exclude_columns: true}}", "where a name or a list must stand"],
    ["{payload: [NAME, AT_TIME]}", "gave AT_TIME, which a later argument names too"],
  ])("%s stops dbt with the reason", async (vars, reason) => {
    const { status, stdout } = await project.tryDbt("parse", "--vars", vars);
    expect(stdout).toContain(reason);
    expect(status).toBe(2);
  });
});

test("a warehouse without a block is refused, and loads once the project has written one", async () => {
  const models = MODELS.slice(2);
  const project = await Project.create({
    files: {
      "models/dbtvault.yml": dump({ dbtvault: { defaults: { package: "plain_sql" }, models } }),
      "models/people.sql": "select 1 as id, 'Al' as name, timestamp '2026-01-01' as at_time from range(2)",
    },
  });
  await project.gen("sql");
  const dialect = "macros/dbtv_dialect.sql";
  project.write({ [dialect]: project.read(dialect).replaceAll("duckdb__", "unused__") });
  expect((await project.tryDbt("parse")).stdout).toContain("not on duckdb. To add this warehouse, define duckdb__");

  project.write({
    "macros/duckdb.sql": `
      {% macro duckdb__dbtv_dialect() %}{{ return({"adapters": ["duckdb"]}) }}{% endmacro %}
      {% macro duckdb__dbtv_hashing(algorithm, native) %}
        {{ return({"type": "varchar", "digest": "md5({})", "zero_key": "'{}'"}) }}
      {% endmacro %}`,
  });
  for (const _ of [1, 2]) await project.dbt("run");
  expect(await project.database.query("select HK, HD from hub_person join sat_person using (HK)")).toEqual([
    [hash("md5", "1"), hash("md5", "AL")],
  ]);
});
