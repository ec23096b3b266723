// The vault of bench/warehouse/, its two loads, and the comparison of the packages that load it.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DBT_ENV } from "../../scripts/lib/python.mjs";
import { capture, ROOT } from "../../scripts/lib/run.mjs";
import { ratioOf, summarise } from "./measure.mjs";

/** The dbt packages that each contender needs. */
export const NEEDS = { automate_dv: ["automate_dv", "dbt_utils"], plain_sql: [] };
export const TABLES = ["hub_order", "link_sale", "sat_order"];

/**
 * A load of so many orders, and one of a tenth as many. Of the second, half are new, a quarter have changed, and a
 * quarter are as they were. `counts` are the rows of `TABLES` afterwards.
 */
export function loadsOf(rows) {
  const added = rows / 20;
  const count = (number) => number.toLocaleString("en");
  return [
    { title: `${count(rows)} rows`, day: 1, from: 1, to: rows, status: "'open'", counts: `${rows} ${rows} ${rows}` },
    {
      title: `${count(2 * added)} more`,
      day: 2,
      from: rows - added + 1,
      to: rows + added,
      status: "case when n % 2 = 0 then 'paid' else 'open' end",
      counts: `${rows + added} ${rows + added} ${rows + 1.5 * added}`,
    },
  ];
}

/** The columns of a load's orders, made from the number `n`. */
export const orderColumns = ({ status, day }) => `
  'O' || n as order_id, n % 50000 as customer_id, ${status} as status, cast(n % 9999 / 100.0 as numeric(8, 2)) as total,
  nullif('note ' || n % 7, 'note 0') as note, timestamp '2026-01-0${day}' as loaded_at`;

/** A query for one value of each table, with spaces between them. */
export const overTables = (value) =>
  `select concat_ws(' ', ${TABLES.map((table) => `(select ${value} from ${table} as t)`)})`;

/** The vault's models for one package. `install(folder, names)` gives the project its dbt packages. */
export function createProject(bench, name, output, install) {
  const folder = bench.folder();
  cpSync(join(ROOT, "bench/warehouse"), folder, { recursive: true });
  const profile = { target: "bench", outputs: { bench: { ...output, threads: 1 } } };
  writeFileSync(join(folder, "profiles.yml"), JSON.stringify({ warehouse: profile }));
  install(folder, NEEDS[name]);
  const [program, ...args] = bench.gen("sql", "--package", name)(folder);
  capture(program, args, { env: DBT_ENV });
  return folder;
}

/** `seconds` has, for each package and each load, the times of all rounds. */
export function report(bench, engine, loads, seconds) {
  for (const [index, { title }] of loads.entries()) {
    const [automateDv, plainSql] = Object.keys(NEEDS).map((name) =>
      summarise(seconds[name][index].map((time) => ({ seconds: time }))),
    );
    console.log(`\nwarehouse, ${engine}, ${title} (median of ${seconds.plain_sql[index].length})`);
    bench.print({ automate_dv: automateDv, plain_sql: plainSql });
    bench.limit("times AutomateDV", ratioOf(plainSql, automateDv), 1);
  }
}
