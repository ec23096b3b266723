// Each random edit gets a copy of a loaded vault, and all copies share one dbt project. DIFF_EDITS=300 tries more of them.
import fc from "fast-check";
import { expect, test } from "vitest";
import { baseVault, EDITS, FEED_SQL, filesOf, SHAPES } from "../commands/diff/random-edits.ts";
import { git } from "../commands/diff/support.ts";
import { Project } from "./support/index.ts";

const COUNT = Number(process.env.DIFF_EDITS ?? 24);
const TABLES = ["hub", "sat"];

/** New rows may get another record source, and a hub's another load date. */
const ROWS_OF_LOADED_KEYS = {
  hub: (table, loaded) =>
    `select hk, id from ${table} where id in (select id from ${loaded}) or hk in (select hk from ${loaded})`,
  sat: (table, loaded) =>
    `select hk, hd, city, country, loaded_at from ${table} where hk in (select hk from ${loaded})`,
};

function randomCases() {
  const edit = fc.constantFrom(...EDITS).chain((forms) => fc.constantFrom(...forms));
  const arbitrary = fc.record({
    shape: fc.constantFrom(...SHAPES),
    edits: fc.array(edit, { minLength: 1, maxLength: 2 }),
  });
  return fc
    .sample(arbitrary, { seed: Number(process.env.DIFF_SEED ?? 16), numRuns: COUNT, unbiased: true })
    .map(({ shape, edits }, index) => {
      const vault = baseVault(shape);
      for (const apply of edits) apply(vault);
      return { shape, vault, prefix: `c${index}_` };
    });
}

test(
  "no edit that diff calls safe changes what two more loads do to the loaded keys",
  async () => {
    const cases = randomCases();
    const project = await Project.create({});
    const load = async (number, run = project.dbt) => {
      project.write({ "models/feed.sql": FEED_SQL, "macros/load.sql": `{% macro load_no() %}${number}{% endmacro %}` });
      await project.gen("sql");
      await run("run");
    };
    for (const shape of SHAPES) project.write(filesOf(baseVault(shape), `${shape}_`));
    await load(1);
    await load(2);
    const copies = [...SHAPES.map((shape) => ({ shape, prefix: `loaded_${shape}_` })), ...cases];
    await project.database.execute(
      copies.flatMap(({ shape, prefix }) =>
        TABLES.map((table) => `create table ${prefix}${table} as select * from ${shape}_${table}`),
      ),
    );

    for (const { shape, prefix } of cases) project.write(filesOf(baseVault(shape), prefix));
    git(project.root, "init", "--quiet");
    git(project.root, "add", "models", "macros", "dbt_project.yml");
    git(project.root, "commit", "--quiet", "--message", "Loaded");
    for (const { vault, prefix } of cases) project.write(filesOf(vault, prefix));
    const { changes } = JSON.parse((await project.gen("diff", "--json")).stdout);
    const flagged = new Set(changes.filter(({ impact }) => impact !== "safe").map(({ model }) => model));

    // An edit may make a model fail. If it was called safe, that shows as missing rows.
    await load(3, project.tryDbt);
    await load(4, project.tryDbt);
    const checks = cases.flatMap((one) =>
      TABLES.map((table) => ({ ...one, table, isSafe: !flagged.has(one.prefix + table) })),
    );
    const results = await project.database.execute(
      checks.map(({ shape, prefix, table }) => {
        const [edited, control] = [prefix, `${shape}_`].map((copy) =>
          ROWS_OF_LOADED_KEYS[table](copy + table, `loaded_${shape}_${table}`),
        );
        return `select count(*) from ((${edited} except all ${control}) union all (${control} except all ${edited}))`;
      }),
    );
    const harmed = checks.filter((_, index) => results[index].rows[0][0] !== "0");
    const safe = checks.filter(({ isSafe }) => isSafe);
    if (process.env.DIFF_EDITS)
      console.log(`${checks.length} tables: ${safe.length} called safe, ${harmed.length} changed`);
    expect(harmed.filter(({ isSafe }) => isSafe)).toEqual([]);
    expect(harmed.length).toBeGreaterThan(checks.length / 10);
    expect(safe.length).toBeGreaterThan(checks.length / 3);
  },
  COUNT * 25_000,
);
