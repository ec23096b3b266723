import fc from "fast-check";
import { expect, test } from "vitest";
import { smallVault, vaultConfig } from "../support/small-vault.ts";
import { Project } from "./support/index.ts";
import { CONFIG, commitAll, expectSameTables, migrate, runSteps } from "./support/migrating.ts";

const SEED = Number(process.env.SEED ?? 19);
const VAULTS = 6;
const ROUNDS = 5;
const VARS = ["", "hash: sha", "concat_string: '~'", "null_placeholder_string: '#'"];

function randomOf(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 5000 });
  return (items) => items[numbers.pop() % items.length];
}

/** A source and its vault. A column has an identity, under which the source keeps its values whatever its name. */
class Subject {
  hubKey = ["id"];
  linkKey = ["id", "shop"];
  names = { c0: "m_0", c1: "m_1", c2: "m_2", c3: "m_3" };
  sats = { sat: { columns: ["c0", "c1", "c2", "c3"], kept: [] } };
  rows = [];
  serial = 4;

  constructor(
    readonly name,
    readonly pick,
  ) {}

  fresh = () => `${this.pick(["a", "m", "z"])}_${this.serial++}`;

  deliver(load) {
    for (const id of [1, 2, 3, 4].filter((id) => id === 1 || this.pick([true, true, false]))) {
      const last = this.rows.findLast((row) => row.id === id) ?? {};
      const value = (column) => (this.pick([true, false, false]) ? this.pick(["x", "y", null]) : last[column]);
      const values = Object.keys(this.names).map((column) => [column, value(column)]);
      this.rows.push({ id, shop: this.pick([1, 2]), load, ...Object.fromEntries(values) });
    }
  }

  change() {
    const satName = this.pick(Object.keys(this.sats));
    const sat = this.sats[satName];
    const column = this.pick(sat.columns);
    const lose = () => {
      sat.columns = sat.columns.filter((other) => other !== column);
      sat.kept.push(this.names[column]);
    };
    const kinds = [
      "add",
      "rename",
      "move",
      "key",
      "link",
      "hashdiff",
      ...(sat.columns.length > 1 ? ["drop", "split"] : []),
    ];
    const kind = this.pick(kinds);
    if (kind === "add") {
      const name = this.fresh();
      this.names[name] = name;
      sat.columns.push(name);
    } else if (kind === "rename") {
      const name = this.fresh();
      sat.notes = { ...sat.notes, [column]: { renamed_from: this.names[column] } };
      this.names[column] = name;
    } else if (kind === "move") {
      delete this.sats[satName];
      this.sats[this.fresh()] = { ...sat, renamed_from: `${this.name}_${satName}` };
    } else if (kind === "key") this.hubKey = this.hubKey.length > 1 ? ["id"] : ["!crm", "id"];
    else if (kind === "link") this.linkKey = this.linkKey.toReversed();
    else if (kind === "hashdiff") sat.hashesKey = !sat.hashesKey;
    else lose();
    if (kind === "drop") delete this.names[column];
    if (kind === "split") this.sats[this.fresh()] = { columns: [column], kept: [] };
    return kind;
  }

  /** `marked` has the columns that earlier migrations have marked as kept. */
  models(marked = {}) {
    const sats = Object.entries(this.sats).map(([name, { columns, kept, notes = {}, hashesKey, renamed_from }]) => {
      const payload = columns.map((column) => this.names[column]);
      const entries = [
        ...columns.filter((column) => notes[column]).map((column) => [this.names[column], notes[column]]),
        ...kept.filter((column) => marked[this.name]?.includes(column)).map((column) => [column, { kept: true }]),
      ];
      const hashed = hashesKey ? [...payload, "id"] : payload;
      return [name, { payload, hashed, renamed_from, columns: Object.fromEntries(entries) }];
    });
    const { name, hubKey, linkKey } = this;
    return smallVault("plain_sql", name, {
      source: name,
      hubKey,
      linkKey,
      withLink: true,
      sats: Object.fromEntries(sats),
    });
  }

  source(isStaged) {
    const rows = this.rows
      .filter(({ load }) => isStaged(load))
      .map((row) => {
        const values = Object.entries(this.names).map(
          ([id, name]) => `${row[id] ? `'${row[id]}'` : "null"}::varchar as ${name}`,
        );
        return `select ${row.id} as id, ${row.shop} as shop, ${values}, timestamp '2024-01-0${row.load}' as loaded_at`;
      });
    return `create or replace table ${this.name} as ${rows.join(" union all ")}`;
  }
}

test("random changes and loads end in the tables of a reload", async () => {
  const pick = randomOf(SEED);
  const subjects = Array.from({ length: VAULTS }, (_, index) => new Subject(`v${index}`, pick));
  const files = {
    ".gitignore": "target\nlogs\n*.duckdb*\n.user.yml\n",
    "models/sources.yml": JSON.stringify({
      version: 2,
      sources: [{ name: "crm", schema: "main", tables: subjects.map(({ name }) => ({ name })) }],
    }),
  };
  const project = await Project.create({ files });
  const configure = (target, vars, marked) => {
    const settings = target.read("dbt_project.yml").replace(/^vars: .*\n/m, "");
    target.write({
      "dbt_project.yml": `vars: {enable_ghost_records: true, ${vars}}\n${settings}`,
      [CONFIG]: vaultConfig(
        "plain_sql",
        subjects.flatMap((subject) => subject.models(marked)),
      ),
    });
  };
  const stage = (target, isStaged) => target.database.execute(subjects.map((subject) => subject.source(isStaged)));
  const keptOf = (subject) => Object.values(subject.sats).flatMap(({ kept }) => kept);
  let loads = 0;
  const load = async () => {
    loads++;
    for (const subject of subjects) subject.deliver(loads);
    await stage(project, (number) => number === loads);
    await project.dbt("run");
  };

  let vars = "";
  const kinds = new Set();
  configure(project, vars);
  await project.gen("sql");
  await load();
  await load();
  for (let round = 1; round <= ROUNDS; round++) {
    commitAll(project);
    const marked = Object.fromEntries(subjects.map((subject) => [subject.name, keptOf(subject)]));
    for (const subject of subjects) kinds.add(subject.change());
    vars = pick(VARS);
    configure(project, vars, marked);
    const steps = await migrate(project);
    if (round < ROUNDS && pick([true, false])) continue;
    await stage(project, (number) => number === loads);
    await runSteps(project, steps);
    await load();
  }
  expect(kinds.size).toBeGreaterThanOrEqual(7);

  const reload = await Project.create({ files });
  configure(reload, vars);
  await reload.gen("sql");
  await stage(reload, () => true);
  await reload.dbt("run");
  const names = subjects.flatMap((subject) => subject.models().slice(1)).map(({ name }) => name);
  const kept = subjects.flatMap(({ name, sats }) =>
    Object.entries(sats).map(([sat, { kept }]) => [`${name}_${sat}`, kept]),
  );
  expectSameTables(await project.database.tables(names), await reload.database.tables(names), Object.fromEntries(kept));
});
