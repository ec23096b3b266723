// The cases that random snapshots do not reach, as small vaults in one project, over two loads.
import { dump } from "js-yaml";
import { beforeAll, expect, test } from "vitest";
import { Project } from "./support/index.ts";

const model = (name, model_type, dbtvault_arguments, rest = {}) => ({ name, model_type, dbtvault_arguments, ...rest });

/** A stage that gives the rows of the first or the second load. Each row starts with its hash key and ends with a day. */
function staged(columns, first, second) {
  const rows = (list) =>
    `select *, 'S' as src, timestamp '2024-01-01' + to_days(day - 1) as ldts from (values ${list}) as t(${columns}, day)`;
  return `{% if env_var('LOAD') == '1' %}${rows(first)}{% else %}${rows(second)}{% endif %}`;
}

const many = (count, day) => Array.from({ length: count }, (_, n) => `('k${n}', ${day})`).join();

const STAGES = {
  // Each row has the date of its last change. B goes, and C is new.
  dated: staged("hk", "('A', 1), ('B', 2)", "('A', 1), ('C', 3)"),
  // The status satellite is added for the second load, when B has gone.
  late: staged('hk, hd, "Full Name"', "('A', 1, 'ann', 1), ('B', 2, 'bo', 1)", "('A', 3, 'anne', 3)"),
  // A changes twice within one load date, and ends as it was.
  tied: staged("hk, hd, name, eff", "('A', 1, 'x', 1, 1)", "('A', 2, 'z', 2, 2), ('A', 1, 'x', 3, 2)"),
  moved: staged(
    "hk, order_hk, customer_hk, start_date, end_date, eff",
    "('1A', '1', 'A', date '2024-01-01', date '9999-12-31', date '2024-01-01', 1)",
    "('1B', '1', 'B', date '2024-01-02', date '9999-12-31', date '2024-01-02', 2)",
  ),
  feed: staged(
    "hk, gone, seq",
    "('A', false, 1, 1), ('B', true, 1, 1), ('B', null, 2, 1)",
    "('A', false, 3, 2), ('A', true, 4, 2)",
  ),
  // The only foreign key is emptied.
  emptied: staged("hk, customer_hk", "('1A', 'A', 1)", "('1', cast(null as varchar), 2)"),
  shrunk: staged("hk", many(100, 1), many(40, 2)),
};

const hub = (name) => model(`hub_${name}`, "hub", { src_pk: "hk", src_nk: "hk", source_model: name });
const status = (name, args = {}, rest = {}) =>
  model(`status_${name}`, "status_sat", { src_pk: "hk", source_model: name, ...args }, { audit: "error", ...rest });
const history = (name) =>
  model(`dim_${name}`, "dimension", { parent: `hub_${name}`, history: true }, { audit: "error" });
const sat = (name, args) => model(`sat_${name}`, "sat", { src_pk: "hk", source_model: name, ...args });
const link = (name, src_fk) => model(`link_${name}`, "link", { src_pk: "hk", src_fk, source_model: name });

const MODELS = [
  ...["dated", "late", "tied", "feed", "shrunk"].map(hub),
  status("dated"),
  sat("late", { src_hashdiff: "hd", src_payload: '"Full Name"' }),
  history("late"),
  sat("tied", { src_hashdiff: "hd", src_payload: "name", src_eff: "eff" }),
  history("tied"),
  link("moved", ["order_hk", "customer_hk"]),
  model(
    "eff_moved",
    "eff_sat",
    {
      src_pk: "hk",
      src_dfk: "order_hk",
      src_sfk: "customer_hk",
      src_start_date: "start_date",
      src_end_date: "end_date",
      src_eff: "eff",
      source_model: "moved",
    },
    { config: { is_auto_end_dating: true }, columns: { hk: { references: "link_moved" } } },
  ),
  model(
    "fact_moved",
    "fact",
    { parent: "link_moved", dimensions: { customer_hk: "dim_late" }, at: "start_date" },
    { audit: "error" },
  ),
  model("dim_late_now", "dimension", { parent: "dim_late" }),
  status("feed", { src_delete_flag: "gone", src_sequence: "seq" }),
  link("emptied", "customer_hk"),
  status("emptied", {}, { columns: { hk: { references: "link_emptied" } } }),
  status("shrunk"),
];

const config = (models) => ({
  "models/dbtvault.yml": dump(
    { dbtvault: { defaults: { package: "plain_sql", arguments: { src_ldts: "ldts", src_source: "src" } }, models } },
    { noRefs: true },
  ),
});

let project: Project;
let tables: Record<string, string[]>;

const STATUS = "hk, is_active, day(ldts)";
const QUERIES = {
  status_dated: STATUS,
  status_feed: STATUS,
  status_emptied: STATUS,
  status_shrunk: "count(*), bool_and(is_active)",
  dim_late: 'hk, "Full Name", day(valid_from), day(valid_to)',
  dim_late_now: 'hk, "Full Name"',
  dim_tied: "hk, name, day(valid_from), day(valid_to)",
  fact_moved: "hk, (select hk from dim_late where dim_late.dim_late_key = fact_moved.dim_late_key)",
};

const failedTests = () =>
  project
    .readJson("target/run_results.json")
    .results.flatMap(({ status, unique_id }) =>
      status === "fail" || status === "error" ? unique_id.split(".")[2] : [],
    )
    .sort();

beforeAll(async () => {
  const stages = Object.fromEntries(Object.entries(STAGES).map(([name, sql]) => [`models/${name}.sql`, sql]));
  project = await Project.create({ files: { ...stages, ...config(MODELS) } });
  project.env.LOAD = "1";
  await project.gen("sql");
  await project.dbt("run");
  project.env.LOAD = "2";
  project.write(config([...MODELS, status("late")]));
  await project.gen("sql");
  await project.gen("docs", "--select", "dim_late");
  await project.tryDbt("build");
  const results = await project.database.execute(
    Object.entries(QUERIES).map(([table, columns]) => `select ${columns} from ${table}`),
  );
  tables = Object.fromEntries(
    Object.keys(QUERIES).map((table, i) => [table, results[i].rows.map((row) => row.join(" ").trim()).sort()]),
  );
});

test("a snapshot whose rows have their own load dates is one snapshot", () => {
  expect(tables.status_dated).toEqual(["A true 1", "B false 3", "B true 2", "C true 3"]);
});

test("a status satellite that is added later keeps the earlier history, and ends what has gone", () => {
  expect(tables.dim_late).toEqual(["A ann 1 3", "A anne 3", "B bo 1 3"]);
});

test("a mart over a dimension with history reads its current rows", () => {
  expect(tables.dim_late_now).toEqual(["A anne"]);
});

test("of several versions with one load date, only the last counts", () => {
  expect(tables.dim_tied).toEqual(["A x 1"]);
});

test("an effectivity satellite ends a fact row, and a deleted member keeps its last version", () => {
  expect(tables.fact_moved).toEqual(["1B B"]);
});

test("a change feed is read in the order of its sequence", () => {
  expect(tables.status_feed).toEqual(["A false 2", "A true 1", "B true 1"]);
});

test("an emptied foreign key ends the link row", () => {
  expect(tables.status_emptied).toEqual(["1A false 2", "1A true 1"]);
});

test("only the snapshot that loses 60 of 100 keys fails a test, and nothing is written from it", () => {
  expect(failedTests()).toEqual(["dbtv_guard_shrunk"]);
  expect(tables.status_shrunk).toEqual(["100 true"]);
});

test("the tests of a mart fail on a lost row, an overlap and a dangling key", async () => {
  await project.database.execute([
    "delete from dim_tied",
    "update dim_late set valid_to = null where hk = 'A'",
    "update fact_moved set dim_late_key = 'none'",
  ]);
  await project.tryDbt("test", "--select", "dim_tied", "fact_moved", "test_name:dbtv_gen_periods_do_not_overlap");
  expect(failedTests()).toEqual([
    "dbtv_audit_dim_tied",
    "dbtv_audit_fact_moved",
    expect.stringContaining("dbtv_gen_periods_do_not_overlap"),
  ]);
});
