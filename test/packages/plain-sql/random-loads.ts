// Random deliveries for random-vault/, as SQL for each warehouse.
// Rows that differ never share a load time where AutomateDV would pick one of them by chance.
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { dump } from "js-yaml";
import { warehouse } from "../../../src/dbt/warehouses/warehouse.ts";

export const RANDOM_VAULT = fileURLToPath(new URL("random-vault", import.meta.url));
export const SEED = Number(process.env.SEED ?? 1);

export const OTHER_VARS = {
  hash: "SHA",
  concat_string: "''#",
  null_placeholder_string: "nil",
  hash_content_casing: "DISABLED",
  enable_ghost_records: true,
  system_record_value: "ghost",
  null_key_required: 0,
  null_key_optional: "n/a",
  max_datetime: "2999-01-01 12:00:00",
};

/** The vault's dbt_project.yml. */
export function projectFile(vars) {
  const models = { demo: { eff_sat_sale: { "+meta": { is_auto_end_dating: true } } } };
  return { "dbt_project.yml": dump({ name: "demo", version: "1.0.0", profile: "demo", vars, models }) };
}

const oneOf = fc.constantFrom;
const customer = oneOf("c1", " C1 ", "c2", "c3", "straße", "STRAẞE", "c2\u00a0", "o'neil", "a\\\\b", "^^", "", null);

/** Each column's type on Postgres, and its values. */
const ORDER = {
  customer: ["text", customer],
  order_no: ["integer", oneOf(1, 2, 3, 4, 5, 6, null)],
  store: ["integer", oneOf(1, 2, null)],
  region: ["text", oneOf("north", "North", " ", null)],
  status: ["text", oneOf("new", "NEW ", "paid", "paid", "\tpaid", "", null)],
  note: ["text", oneOf("é", "^^", "a||b", null)],
  "Odd Name": ["text", oneOf("x", null)],
  code: ["char(4)", oneOf("abcd", null)],
  vip: ["boolean", oneOf(true, false, null)],
  amount: ["numeric(8,2)", oneOf("1", "0.5", "-20.25", null)],
  weight: [
    "float8",
    oneOf("1", "0.1", "1e14", "-1e15", "1234567890123456", "1.5e22", "1e-5", "-Infinity", "NaN", null),
  ],
  ratio: ["float4", oneOf("2", "0.25", "123456", "1234567", "1e10", null)],
  seen_at: ["timestamp", oneOf("2026-01-01", "2026-01-01 10:00:00.120", null)],
  seen_tz: ["timestamptz", oneOf("2026-01-01 10:00:00.5+02:00", null)],
  starts_at: ["timestamp", oneOf("2025-01-01", "2025-06-01")],
  ends_at: ["timestamp", oneOf("open", "open", "open", "open", "open-date", "2025-12-01", null)],
  valid_at: ["timestamp", oneOf("2025-02-01", "2025-03-01", "2025-04-01")],
  origin: ["text", oneOf("erp", "web")],
};

const PHONE = {
  customer: ["text", oneOf("c1", "c2", "c3", "c4", "c5", "c6", null)],
  kind: ["text", oneOf("home", "home", "work", null)],
  phone: ["text", oneOf("1", "1", "1", "2", null)],
  origin: ["text", oneOf("crm")],
};

/** The types that a warehouse spells in another way. On BigQuery, null_columns takes only text. */
const TYPES = {
  spark: { text: "string", "char(4)": "string", float8: "double", float4: "float", timestamptz: "timestamp" },
  snowflake: { timestamptz: "timestamp" },
  bigquery: {
    text: "string",
    "char(4)": "string",
    integer: "string",
    "numeric(8,2)": "numeric",
    float8: "float64",
    float4: "float64",
    timestamp: "datetime",
    timestamptz: "timestamp",
  },
};

const moment = (day, second) => new Date(Date.UTC(2026, 0, day, 0, 0, second)).toISOString().slice(0, 19);

function sample(columns, seed, numRuns) {
  const row = fc.record(Object.fromEntries(Object.entries(columns).map(([name, [, values]]) => [name, values])));
  return fc.sample(row, { seed, numRuns, unbiased: true });
}

function replaceRows(table, columns, rows, adapter) {
  const { quoteName, quoteString } = warehouse(adapter);
  const types = Object.entries(columns).map(([name, [type]]) => [name, TYPES[adapter]?.[type] ?? type]);
  const definitions = types.map(([name, type]) => `${name.includes(" ") ? quoteName(name) : name} ${type}`);
  const literal = (value, type) => `cast(${value === null ? "null" : quoteString(String(value))} as ${type})`;
  const values = rows.map((row) => `(${types.map(([name, type]) => literal(row[name], type)).join(", ")})`);
  return [
    `create table if not exists ${table} (${definitions.join(", ")})`,
    `truncate table ${table}`,
    `insert into ${table} values ${values.join(", ")}`,
  ];
}

/** The statements that put a day's delivery in place. `openEnd` is the project's max_datetime. */
export function delivery(seed, day, { openEnd = "9999-12-31 23:59:59.999", adapter = "postgres" } = {}) {
  // With two spellings of the open end, a repeated load closes and reopens a link at one moment. Day 2 is repeated.
  const ends = { open: openEnd, "open-date": day > 2 ? openEnd.slice(0, 10) : openEnd };
  const orders = (salt, count) => {
    const rows = sample(ORDER, seed * 1000 + day * 10 + salt, count).map((row, index) => ({
      ...row,
      ends_at: ends[row.ends_at] ?? row.ends_at,
      // Every seventh row is two days late.
      loaded_at: moment(index % 7 === 6 ? day - 2 : day, day * 1000 + salt * 100 + index),
    }));
    return [...rows, ...rows.slice(0, 3)];
  };
  const phones = new Map(sample(PHONE, seed * 1000 + day, 12).map((row) => [`${row.customer} ${row.kind}`, row]));
  const phoneRows = [...phones.values()].map((row) => ({ ...row, loaded_at: moment(day, 0) }));
  const dates = Array.from({ length: day + 1 }, (_, index) => ({ as_of_date: moment(index, 80_000) }));
  const loaded = { loaded_at: ["timestamp"] };
  return [
    ...replaceRows("orders", { ...ORDER, ...loaded }, orders(0, 30), adapter),
    ...replaceRows("returns", { ...ORDER, ...loaded }, orders(1, 8), adapter),
    ...replaceRows("phones", { ...PHONE, ...loaded }, [...phoneRows, phoneRows[0]], adapter),
    ...replaceRows("dates", { as_of_date: ["timestamp"] }, dates, adapter),
  ];
}
