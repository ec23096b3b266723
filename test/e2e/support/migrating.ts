import { expect } from "vitest";
import { commit } from "../../commands/diff/support.ts";
import { PAYLOAD, smallVault, vaultConfig } from "../../support/small-vault.ts";
import { Project } from "./project.ts";

export const CONFIG = "models/dbtvault.yml";

export const commitAll = ({ root }: Project) => commit({ root });

/** Runs `dbtv-gen migrate`, and gives its steps as dbt's arguments. */
export async function migrate(project: Project): Promise<string[][]> {
  const { steps, diagnostics } = JSON.parse((await project.gen("migrate", "--json")).stdout);
  expect(diagnostics.filter(({ code }) => code === "not-migrated")).toEqual([]);
  return steps.map((step) => step.split(" ").slice(1));
}

export async function runSteps(project: Project, steps: string[][]) {
  for (const step of steps) await project.dbt(...step);
}

/** A table's rows as sorted texts, with these columns in this order. */
export function rowsOf({ columns, rows }, names = columns.toSorted()) {
  return rows.map((row) => JSON.stringify(names.map((name) => row[columns.indexOf(name)]))).sort();
}

/** A satellite without the versions that differ from the one before only in columns that it merely keeps. */
function withoutRepeats({ columns, rows }) {
  const [key, loaded, hashdiff] = ["hk", "ldts", "hashdiff"].map((name) => columns.indexOf(name));
  const versionAt = (row, date) =>
    rows
      .filter((other) => other[key] === row[key] && other[loaded] === date)
      .map((other) => other[hashdiff])
      .sort()
      .join();
  const isRepeat = (row) => {
    const earlier = rows.filter((other) => other[key] === row[key] && other[loaded] < row[loaded]);
    const previous = earlier
      .map((other) => other[loaded])
      .sort()
      .at(-1);
    return previous !== undefined && versionAt(row, previous) === versionAt(row, row[loaded]);
  };
  return { columns, rows: rows.filter((row) => !isRepeat(row)) };
}

/** `kept` has the columns that only the migrated tables have, by table. */
export function expectSameTables(migrated, reloaded, kept = {}) {
  for (const [name, expected] of Object.entries(reloaded)) {
    const names = expected.columns.toSorted();
    const table = kept[name]?.length ? withoutRepeats(migrated[name]) : migrated[name];
    expect(table.columns.toSorted(), name).toEqual([...names, ...(kept[name] ?? [])].sort());
    expect(expected.rows.length, name).toBeGreaterThan(0);
    expect(rowsOf(table, names), name).toEqual(rowsOf(expected));
  }
}

const TYPED = {
  born: ["date", "'1990-02-0#'"],
  seen: ["timestamp", "'2020-01-0# 10:30:00.5'"],
  amount: ["decimal(8,2)", "#.50"],
  ratio: ["float", "#.25"],
  flag: ["boolean", "# > 1"],
  visits: ["bigint", "#"],
};
const ON_POSTGRES = {
  zoned: ["timestamptz", "'2020-01-0# 10:30:00+02'"],
  clock: ["time", "'10:0#:00'"],
  code: ["char(4)", "'c#'"],
  token: ["uuid", "'00000000-0000-0000-0000-00000000000#'"],
  detail: ["jsonb", `'{"a": #}'`],
};

/** id, shop, name, phone, fax and email, which no load has before the third. Key 1 changes only its fax at first. */
const LOADS = [
  ["1 s1 Ann p1 f1 -", "2 s1 Bob p2 f2 -", "3 s2 Cy - - -"],
  ["1 s1 Ann p1 f9 -", "2 s2 Bob p7 f2 -", "3 s2 Cy - - -", "4 s1 Di p4 f4 -"],
  ["1 s1 Ann p1 f9 -", "2 s2 Bob p7 f2 e2", "3 s2 Cy - - -", "4 s1 Dy p4 f4 -"],
  ["1 s1 Ann p1 f1 -", "2 s1 Bob p2 f2 e2", "3 s2 Cy - - -", "5 s3 Ed p5 - e5"],
];

const sat = (payload, rest = {}) => ({ sats: { sat: { payload, ...rest } } });
const members = (sats) => ({
  source: "contacts",
  sats: Object.fromEntries(Object.entries(sats).map(([name, payload]) => [name, { payload, member: "kind" }])),
});
const linked = { withLink: true, sats: { sat: { payload: PAYLOAD }, on_link: { payload: ["name"], parent: "link" } } };

/** One small vault for each kind of change: as it is loaded, and as it is changed. */
function changes(typed) {
  return {
    added: [{ withDerived: true }, { withDerived: true, ...sat([...PAYLOAD, "email", "later"]) }],
    dropped: [{}, sat(["name", "phone"])],
    renamed: [{}, sat(["name", "a_phone", "fax"], { columns: { a_phone: { renamed_from: "phone" } } })],
    named: [{}, { sats: { other: { payload: PAYLOAD, renamed_from: "named_sat" } } }],
    moved: [{}, { hub: { config: { alias: "aliased_hub" } }, ...sat(PAYLOAD, { config: { schema: "other" } }) }],
    rekeyed: [
      { ...linked, withDerived: true },
      { ...linked, withDerived: true, hubKey: ["!crm", "id"], linkKey: ["shop", "!crm", "id"] },
    ],
    typed: [sat(typed), sat(typed, { hashed: [...typed, "id"] })],
    split: [{}, { sats: { sat: { payload: ["name", "phone"] }, faxes: { payload: ["fax"] } } }],
    parted: [{}, { sats: { names: { payload: ["name"] }, numbers: { payload: ["phone", "fax"] } } }],
    sets: [members({ sat: PAYLOAD }), members({ sat: ["name", "phone"], faxes: ["fax"] })],
  };
}

export const KEPT = { dropped_sat: ["fax"], split_sat: ["fax"], sets_sat: ["fax"] };

/** A project with some of those vaults. All read the table `raw`, which holds one load at a time. */
export class Changing {
  private constructor(
    readonly project: Project,
    private readonly packageName: string,
    private readonly cases: Record<string, object[]>,
    private readonly typed: Record<string, string[]>,
  ) {}

  static async create(packageName, side, { only, vars = "", ...options }): Promise<Changing> {
    const project = await Project.create(options);
    project.env.DBT_LOG_LEVEL_FILE = "none";
    const typed = { ...TYPED, ...(options.adapter === "postgres" && ON_POSTGRES) };
    const cases = Object.entries(changes(Object.keys(typed))).filter(([name]) => only?.includes(name) ?? true);
    const changing = new Changing(project, packageName, Object.fromEntries(cases), typed);
    const tables = "[{name: raw}, {name: contacts}, {name: dates}]";
    project.write({
      ".gitignore": "target\nlogs\ndbt_packages\n*.duckdb*\n.user.yml\n",
      "dbt_project.yml": `${project.read("dbt_project.yml")}vars:\n  enable_ghost_records: true\n${vars}`,
      "models/sources.yml": `version: 2\nsources: [{name: crm, schema: "{{ target.schema }}", tables: ${tables}}]\n`,
    });
    changing.configure(side);
    await project.gen("sql");
    return changing;
  }

  #models(side) {
    return Object.entries(this.cases).flatMap(([name, sides]) => smallVault(this.packageName, name, sides[side]));
  }

  configure(side) {
    this.project.write({ [CONFIG]: vaultConfig(this.packageName, this.#models(side)) });
  }

  async deliver(load) {
    const { adapter, output } = this.project.database;
    const isSpark = adapter.startsWith("spark");
    const text = (value) => `cast(${value === "-" ? "null" : `'${value}'`} as ${isSpark ? "string" : "varchar(20)"})`;
    const rows = LOADS[load - 1].map((line) => {
      const [id, shop, name, phone, fax, email] = line.split(" ");
      const texts = Object.entries({ shop, name, phone, a_phone: phone, fax, email });
      const typed = Object.entries(this.typed).map(
        ([column, [type, value]]) => `cast(${id === "3" ? "null" : value.replace("#", id)} as ${type}) as ${column}`,
      );
      const later = `cast(${email === "-" ? "null" : "1.25"} as decimal(6,2)) as later`;
      const columns = [...texts.map(([column, value]) => `${text(value)} as ${column}`), ...typed, later];
      return `select ${id} as id, ${columns.join(", ")}, cast('2024-01-0${load}' as timestamp) as loaded_at`;
    });
    const contacts = `select raw.*, ${text("home")} as kind from raw union all select raw.*, ${text("work")} from raw where id < ${load + 1}`;
    const dates =
      "select cast('2024-01-01 12:00:00' as timestamp) as as_of_date union all select cast('2024-01-09' as timestamp)";
    const cascade = adapter === "postgres" ? " cascade" : "";
    await this.project.database.execute([
      ...(isSpark ? [`create schema if not exists ${output.schema}`, `use ${output.schema}`] : []),
      ...Object.entries({ raw: rows.join(" union all "), contacts, dates }).flatMap(([name, query]) => [
        `drop table if exists ${name}${cascade}`,
        `create table ${name}${isSpark ? " using parquet" : ""} as ${query}`,
      ]),
    ]);
  }

  async load(...loads) {
    for (const load of loads) {
      await this.deliver(load);
      await this.project.dbt("run");
    }
  }

  /** All tables and views but the stages, by model. */
  async tables(side = 1) {
    const schema = this.project.database.output.schema ?? "main";
    const models = this.#models(side).filter(({ model_type }) => model_type !== "stage");
    const names = models.map(
      ({ name, config = {} }) => `${config.schema ? `${schema}_other.` : ""}${config.alias ?? name}`,
    );
    const tables = await this.project.database.tables(names);
    return Object.fromEntries(models.map(({ name }, index) => [name, tables[names[index]]]));
  }
}
