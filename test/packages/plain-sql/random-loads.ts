// Random deliveries for random-vault/, as SQL that DuckDB and Postgres both take.
// Rows that differ never share a load time where AutomateDV would pick one of them by chance.
import fc from "fast-check";
import { sqlString } from "../../../src/syntax/sql/names.ts";

const oneOf = fc.constantFrom;
const customer = oneOf("c1", " C1 ", "c2", "c3", "straße", "STRAẞE", "c2\u00a0", "o'neil", "a\\\\b", "^^", "", null);

/** Each column's type and values. */
const ORDER = {
  customer: ["text", customer],
  order_no: ["integer", oneOf(1, 2, 3, 4, 5, 6, null)],
  store: ["integer", oneOf(1, 2, null)],
  region: ["text", oneOf("north", "North", " ", null)],
  status: ["text", oneOf("new", "NEW ", "paid", "paid", "\tpaid", "", null)],
  note: ["text", oneOf("é", "^^", "a||b", null)],
  '"Odd Name"': ["text", oneOf("x", null)],
  code: ["char(4)", oneOf("abcd", null)],
  vip: ["boolean", oneOf(true, false, null)],
  amount: ["numeric(8,2)", oneOf("1", "0.5", "-20.25", null)],
  weight: [
    "float8",
    oneOf("1", "0.1", "1e14", "-1e15", "1234567890123456", "1.5e22", "1e-5", "-Infinity", "NaN", null),
  ],
  ratio: ["float4", oneOf("2", "0.25", "123456", "1234567", "1e10", null)],
  seen_at: ["timestamp", oneOf("2026-01-01", "2026-01-01 10:00:00.120", null)],
  seen_tz: ["timestamptz", oneOf("2026-01-01 10:00:00.5+02", null)],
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

const literal = (value) => (value === null ? "null" : sqlString(String(value)));
const moment = (day, second) => new Date(Date.UTC(2026, 0, day, 0, 0, second)).toISOString().slice(0, 19);

function sample(columns, seed, numRuns) {
  const row = fc.record(Object.fromEntries(Object.entries(columns).map(([name, [, values]]) => [name, values])));
  return fc.sample(row, { seed, numRuns, unbiased: true });
}

function replaceRows(table, columns, rows) {
  const definitions = [...Object.entries(columns).map(([name, [type]]) => `${name} ${type}`), "loaded_at timestamp"];
  const names = [...Object.keys(columns), "loaded_at"];
  const values = rows.map((row) => `(${names.map((name) => literal(row[name])).join(", ")})`);
  return [
    `create table if not exists ${table} (${definitions.join(", ")})`,
    `delete from ${table}`,
    `insert into ${table} values ${values.join(", ")}`,
  ];
}

/** The statements that put a day's delivery in place. `openEnd` is the project's max_datetime. */
export function delivery(seed, day, openEnd = "9999-12-31 23:59:59.999") {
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
  const dates = Array.from({ length: day + 1 }, (_, index) => `('${moment(index, 80_000)}')`);
  return [
    ...replaceRows("orders", ORDER, orders(0, 30)),
    ...replaceRows("returns", ORDER, orders(1, 8)),
    ...replaceRows("phones", PHONE, [...phoneRows, phoneRows[0]]),
    "create table if not exists dates (as_of_date timestamp)",
    "delete from dates",
    `insert into dates values ${dates.join(", ")}`,
  ];
}
