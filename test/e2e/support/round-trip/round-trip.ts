// Drafts a vault from a Postgres database, loads it while the source changes, and reads each load back from it.
import { expect } from "vitest";
import { sqlName } from "../../../../src/syntax/sql/names.ts";
import { commitAll } from "../migrating.ts";
import type { Project } from "../project.ts";
import { Changes, describe, type Row, rowsOf, type Table, UNCHECKED } from "./source.ts";

export const PACKAGES = {
  plain_sql: [],
  automate_dv: ["automate_dv", "dbt_utils"],
  datavault4dbt: ["datavault4dbt", "dbt_utils"],
};

interface Options {
  schemas: string[];
  seed: number;
  /** The tables that bring a load date, each with that column. */
  dated?: Record<string, string>;
}

/** What the source held at one load. `columns` has today's name for each, by table. */
interface Load {
  time: string;
  tables: Map<string, { columns: string[]; rows: string[] }>;
}

export interface SchemaChange {
  add: [table: string, column: string];
  drop: [table: string, column: string];
  rename: [table: string, column: string, to: string];
  /** Further statements. */
  also?: string[];
}

const asTexts = ({ rows }) => rows.map((row) => JSON.stringify(row)).sort();

/** Leaves one row for each key, with the present time as its load date. */
function asOneSnapshot({ sql, keys: [key] }: Table, loadDate: string): string[] {
  const isSame = key.filter((name) => name !== loadDate).map((name) => `a.${name} = b.${name}`);
  return [
    `delete from ${sql} as a using ${sql} as b where ${isSame.join(" and ")} and a.${loadDate} < b.${loadDate}`,
    `update ${sql} set ${loadDate} = now()`,
  ];
}

export class RoundTrip {
  readonly #changes: Changes;
  readonly #loads: Load[] = [];
  readonly #views = new Map<string, { name: string; period: { from: string; to: string } }>();
  #tables: Table[] = [];
  #first = new Map<string, Row[]>();

  constructor(
    readonly project: Project,
    private readonly options: Options,
  ) {
    this.#changes = new Changes(options.seed);
  }

  /** Runs `init --from` on a new export, and gives its JSON. */
  async init(...flags: string[]) {
    const { csv, tables } = await describe(this.project.database, this.options.schemas);
    this.project.write({ "source.csv": csv });
    this.#tables = tables;
    const result = JSON.parse((await this.project.gen("init", "--from", "source.csv", "--json", ...flags)).stdout);
    for (const model of result.models) if (model.rebuilds) this.#views.set(model.rebuilds.split(".").at(-1), model);
    return result;
  }

  async changeRows() {
    const { database } = this.project;
    const now = await rowsOf(database, this.#tables);
    for (const [name, rows] of now) if (!this.#first.has(name)) this.#first.set(name, rows);
    await database.execute([UNCHECKED, ...this.#tables.flatMap((table) => this.#changes.of(table, now, this.#first))]);
  }

  /** Loads the vault with these arguments of dbt, and notes what the source held. */
  async load(...args: string[]) {
    const { database } = this.project;
    const stamps = Object.entries(this.options.dated ?? {}).flatMap(([name, column]) =>
      asOneSnapshot(this.#table(name), column),
    );
    if (stamps.length > 0) await database.execute(stamps);
    const result = await this.project.dbt(...args);
    const [now, ...contents] = await database.execute([
      "select now()",
      ...this.#tables.map(({ sql }) => `select * from ${sql}`),
    ]);
    const held = this.#tables.map(
      ({ name, columns }, index) =>
        [name, { columns: columns.map((column) => column.name), rows: asTexts(contents[index]) }] as const,
    );
    this.#loads.push({ time: now.rows[0][0], tables: new Map(held) });
    return result;
  }

  /** Compares each table as of each load, and gives the number of rows. The driver's values are compared, so a type counts too. */
  async expectEveryLoad(): Promise<number> {
    const cases = this.#loads.flatMap(({ time, tables }, index) =>
      [...tables].map(([name, { columns, rows }]) => {
        const { name: view, period } = this.#views.get(name);
        const holds = `${period.from} <= '${time}' and (${period.to} is null or ${period.to} > '${time}')`;
        return {
          label: `${name} as of load ${index + 1}`,
          rows,
          sql: `select ${columns.map(sqlName)} from ${view} where ${holds}`,
        };
      }),
    );
    const results = await this.project.database.execute(cases.map(({ sql }) => sql));
    for (const [index, { label, rows }] of cases.entries()) expect(asTexts(results[index]), label).toEqual(rows);
    return cases.reduce((sum, { rows }) => sum + rows.length, 0);
  }

  /** A change of columns that are no part of a key or a reference. */
  anySchemaChange(): SchemaChange {
    const free = (table: Table) => {
      const bound = [...table.keys, ...table.references.map(({ columns }) => columns)].flat();
      return table.columns
        .filter(({ name }) => !bound.includes(name))
        .map(({ name }): [string, string] => [table.name, name]);
    };
    const columns = this.#tables.flatMap(free);
    const drop = this.#changes.pick(columns);
    const [table, column] = this.#changes.pick(columns.filter((other) => other !== drop));
    return { add: [this.#changes.pick(this.#tables).name, "added"], drop, rename: [table, column, `a_${column}`] };
  }

  /** Changes the source's columns, and has the vault follow by `--update` and `migrate`. */
  async changeSchema({ add, drop, rename, also = [] }: SchemaChange) {
    const { project } = this;
    const alter = ([name]: string[], action: string) => `alter table ${this.#table(name).sql} ${action}`;
    await project.database.execute([
      alter(add, `add column ${sqlName(add[1])} text`),
      `update ${this.#table(add[0]).sql} as t set ${sqlName(add[1])} = nullif(left(md5(t::text), 1), 'a')`,
      alter(drop, `drop column ${sqlName(drop[1])} cascade`),
      alter(rename, `rename column ${sqlName(rename[1])} to ${sqlName(rename[2])}`),
      ...also,
    ]);
    const [table, from, to] = rename;
    for (const { tables } of this.#loads)
      tables.get(table).columns = tables.get(table).columns.map((name) => (name === from ? to : name));
    for (const row of this.#first.get(table) ?? []) row[to] = row[from];
    commitAll(project);
    await this.init("--update", "--renamed", `${table}.${from}=${to}`);
    await this.init("--update", "--check");
    const { steps, diagnostics } = JSON.parse((await project.gen("migrate", "--json")).stdout);
    for (const step of steps) await project.dbt(...step.split(" ").slice(1));
    return diagnostics;
  }

  #table(name: string): Table {
    return this.#tables.find((table) => table.name === name);
  }
}
