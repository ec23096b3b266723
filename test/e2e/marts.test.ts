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

const lines = (day, ...orders) =>
  orders.map(([hk, on]) => `('${hk}', 'A', 'B', 'P', 1, date '2024-01-${on}', ${day})`).join();
const ORDERS = [
  ["before", "01"],
  ["within", "04"],
  ["gap", "06"],
  ["after", "10"],
];

const STAGES = {
  // A moves on day 3, is missing from day 5, returns on day 7 and goes on day 9.
  stg_customers: staged(
    "customer_hk, hd, city",
    "('A', 1, 'x', 2), ('B', 1, 'x', 2), ('A', 2, 'y', 3), ('B', 1, 'x', 3), ('B', 1, 'x', 5)",
    "('A', 2, 'y', 7), ('B', 1, 'x', 7), ('B', 1, 'x', 9)",
  ),
  stg_order_lines: staged(
    "order_line_hk, customer_hk, payer_hk, product_hk, hd, ordered_on",
    lines(11, ...ORDERS, ["deleted", "04"]),
    lines(12, ...ORDERS),
  ),
  // Each row has the date of its last change. B goes, and C is new.
  dated: staged("hk", "('A', 1), ('B', 2)", "('A', 1), ('C', 3)"),
  // The status satellite is added for the second load, when B has gone.
  late: staged('hk, hd, "Full Name"', "('A', 1, 'ann', 1), ('B', 2, 'bo', 1)", "('A', 3, 'anne', 3)"),
  // A changes twice within one load date, and ends as it was.
  tied: staged("hk, hd, name, eff", "('A', 1, 'x', 1, 1)", "('A', 2, 'z', 2, 2), ('A', 1, 'x', 3, 2)"),
  undated: staged("hk, hd, name", "('A', 2, 'q', 1)", "('A', 1, 'p', 2), ('A', 2, 'q', 2)"),
  moved: staged(
    "hk, order_hk, buyer_hk, start_date, end_date, eff",
    "('1A', '1', 'A', date '2024-01-01', date '9999-12-31', date '2024-01-01', 1)",
    "('1B', '1', 'B', date '2024-01-02', date '9999-12-31', date '2024-01-02', 2)",
  ),
  feed: staged(
    "hk, gone, seq",
    "('A', false, 1, 1), ('B', true, 1, 1), ('B', null, 2, 1)",
    "('A', false, 3, 2), ('A', true, 4, 2)",
  ),
  // The only foreign key is emptied.
  emptied: staged("hk, buyer_hk", "('1A', 'A', 1)", "('1', cast(null as varchar), 2)"),
  shrunk: staged("hk", many(100, 1), many(40, 2)),
};

const hub = (name) => model(`hub_${name}`, "hub", { src_pk: "hk", src_nk: "hk", source_model: name });
const status = (name, args = {}, rest = {}) =>
  model(`status_${name}`, "status_sat", { src_pk: "hk", source_model: name, ...args }, { audit: "error", ...rest });
const history = (name) =>
  model(`dim_${name}`, "dimension", { parent: `hub_${name}`, history: true }, { audit: "error" });
const sat = (name, args) => model(`sat_${name}`, "sat", { src_pk: "hk", source_model: name, ...args });
const link = (name, src_fk) => model(`link_${name}`, "link", { src_pk: "hk", src_fk, source_model: name });

const ofCustomers = { src_pk: "CUSTOMER_HK", source_model: "stg_customers" };
const ofLines = { src_pk: "ORDER_LINE_HK", source_model: "stg_order_lines" };
const STAR = [
  model("hub_customer", "hub", { ...ofCustomers, src_nk: "CUSTOMER_HK" }),
  model("sat_customer", "sat", { ...ofCustomers, src_hashdiff: "hd", src_payload: "city" }),
  model("status_customer", "status_sat", ofCustomers),
  model("hub_product", "hub", { ...ofLines, src_pk: "PRODUCT_HK", src_nk: "PRODUCT_HK" }),
  model("dim_product", "dimension", { parent: "hub_product" }),
  model("lnk_order_line", "link", { ...ofLines, src_fk: ["CUSTOMER_HK", "PAYER_HK", "PRODUCT_HK"] }),
  model("sat_order_line", "sat", { ...ofLines, src_hashdiff: "hd", src_payload: "ORDERED_ON" }),
  model("status_order_line", "status_sat", ofLines),
  model("dim_customer", "dimension", { parent: "hub_customer", history: true }),
  model("fact_order_line", "fact", {
    parent: "lnk_order_line",
    dimensions: { CUSTOMER_HK: "dim_customer", PRODUCT_HK: "dim_product" },
    at: "ORDERED_ON",
  }),
  model("fact_paid", "fact", {
    parent: "lnk_order_line",
    dimensions: { CUSTOMER_HK: "dim_customer", PAYER_HK: "dim_customer" },
  }),
];

const MODELS = [
  ...STAR,
  ...["dated", "late", "tied", "feed", "shrunk"].map(hub),
  status("dated"),
  sat("late", { src_hashdiff: "hd", src_payload: '"Full Name"' }),
  history("late"),
  sat("tied", { src_hashdiff: "hd", src_payload: "name", src_eff: "eff" }),
  history("tied"),
  // Without an effective date, the highest hashdiff is the last.
  hub("undated"),
  sat("undated", { src_hashdiff: "hd", src_payload: "name" }),
  history("undated"),
  link("moved", ["order_hk", "buyer_hk"]),
  model(
    "eff_moved",
    "eff_sat",
    {
      src_pk: "hk",
      src_dfk: "order_hk",
      src_sfk: "buyer_hk",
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
    { parent: "link_moved", dimensions: { buyer_hk: "dim_late" }, at: "start_date" },
    { audit: "error" },
  ),
  model("dim_late_now", "dimension", { parent: "dim_late" }),
  status("feed", { src_delete_flag: "gone", src_sequence: "seq" }),
  link("emptied", "buyer_hk"),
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
const versionAt = (key) =>
  `(select dim.customer_hk || day(valid_from) from dim_customer as dim where dim.dim_customer_key = ${key})`;
const QUERIES = {
  fact_order_line: `order_line_hk, ${versionAt("fact_order_line.dim_customer_key")}, dim_product_key is not null`,
  fact_paid: `distinct ${versionAt("customer_dim_customer_key")}, ${versionAt("payer_dim_customer_key")}`,
  sat_undated: "name, day(ldts)",
  dim_undated: "hk, name, day(valid_from), day(valid_to)",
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
  expect(tables.sat_undated).toEqual(["p 2", "q 1", "q 2"]);
  expect(tables.dim_undated).toEqual(["A q 1"]);
});

test("a fact finds a version before the first, within a period, in a gap and after a delete", () => {
  expect(tables.fact_order_line).toEqual(["after A7 true", "before A2 true", "gap A3 true", "within A3 true"]);
});

test("a dimension that is used twice gives each role its own member", () => {
  expect(tables.fact_paid).toEqual(["A7 B2"]);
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
