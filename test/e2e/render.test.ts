import { symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { createPinia } from "pinia";
import { expect, onTestFinished, test } from "vitest";
import { AWKWARD } from "../load/sources/support.ts";
import { filesIn, REPOSITORY } from "../support/cli.ts";
import { describeWith, Project, python, run, succeeded } from "./support/index.ts";

const COMMENT = "*/ export const x = 1; /*\n@deprecated -- '; drop table t; --\\";
const TABLE = '"Sales Dept"."Store_Order ""Items"""';

async function rendered(project, pack, ...flags) {
  await project.gen("render", pack, "--from", "tables.dnaml", "--output", "out", "--strict", ...flags);
  return Object.values(filesIn(project.path("out")));
}

const create = (adapter = "duckdb") => Project.create({ adapter, files: { "tables.dnaml": AWKWARD } });

async function runsOn(adapter, commentQuery) {
  const project = await create(adapter);
  const ddl = await rendered(project, "ddl", "--dialect", adapter);
  const insert = `insert into ${TABLE} ("DWH_DEF_DATE", "DWH_LOAD_ID", "DWH_SOURCE_ID", "select", "Line No", "Größe")
    values (now(), 1, 1, 1, 1, 12345678.1234)`;
  const select = `select "DWH_RECORD_ID", "Größe" from ${TABLE} order by 1`;
  const results = await project.database.execute([...ddl, ...ddl, insert, insert, select, commentQuery]);
  expect(results.slice(-2).map(({ rows }) => rows)).toEqual([
    [
      ["1", "12345678.1234"],
      ["2", "12345678.1234"],
    ],
    [[COMMENT]],
  ]);
}

test("the DDL runs twice on DuckDB", () =>
  runsOn("duckdb", "select comment from duckdb_columns() where column_name = 'Größe'"));

describeWith({ postgres: true }, "the DDL on Postgres", () => {
  test("runs twice", () => runsOn("postgres", `select col_description('${TABLE}'::regclass, 8)`));
});

const PARSE = `
import json, sys, sqlglot
from sqlglot import exp
found = {}
for dialect, files in json.load(sys.stdin).items():
    trees = [tree for text in files for tree in sqlglot.parse(text, read=dialect)]
    columns = [column for tree in trees for column in tree.find_all(exp.ColumnDef) if column.name == "Größe"]
    found[dialect] = [sorted({type(tree).__name__ for tree in trees}), [literal.name for literal in columns[0].find_all(exp.Literal)]]
json.dump(found, sys.stdout)`;

test("the other dialects parse, with their sizes and comments whole", async () => {
  const project = await create();
  const ddl = {};
  for (const dialect of ["databricks", "snowflake", "bigquery"]) {
    await project.gen("render", "ddl", "--from", "tables.dnaml", "--output", dialect, "--dialect", dialect);
    ddl[dialect] = Object.values(filesIn(project.path(dialect)));
  }
  for (const [kinds, literals] of Object.values(await python(PARSE, ddl)))
    expect([kinds, literals.sort()]).toEqual([["Create"], [COMMENT, "12", "4"]]);
});

async function stores() {
  const project = await create();
  symlinkSync(join(REPOSITORY, "node_modules"), project.path("node_modules"), "junction");
  await rendered(project, "pinia");
  return project;
}

const USE = `import { useOrderItemsStore } from "./order_items.store";
import { useErrorStore } from "./error.store";
const store = useOrderItemsStore();
export const size: number | undefined = store.record?.Größe;
void store.fetchById({ select: 1, "Line No": 2 });
// @ts-expect-error A part of the key is missing.
void store.fetchById({ select: 1 });
// @ts-expect-error The key is a number.
void useErrorStore().fetchById("1");
`;

test("the TypeScript passes tsc --strict against pinia and vue", async () => {
  const project = await stores();
  await rendered(project, "typescript");
  const strict = { strict: true, noUnusedLocals: true, isolatedModules: true, noEmit: true, skipLibCheck: true };
  const compilerOptions = { ...strict, module: "preserve", target: "es2022", types: [] };
  project.write({ "out/use.ts": USE, "tsconfig.json": JSON.stringify({ compilerOptions, include: ["out"] }) });
  const tsc = join(REPOSITORY, "node_modules/typescript/bin/tsc");
  succeeded("tsc", await run(process.execPath, [tsc], { cwd: project.root }));
});

test("a store loads from a server, and reports what goes wrong", async () => {
  const answers = {
    "/v1/pick": '[{"a":1,"b":"x/y"}]',
    "/v1/pick/1/x%2Fy": '{"a":1,"b":"x/y"}',
    "/html/pick": "<p>",
    "/odd/pick": "{}",
  };
  const server = createServer(({ url }, response) => response.writeHead(answers[url] ? 200 : 404).end(answers[url]));
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => void server.close());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const { usePickStore } = await import((await stores()).path("out/pick.store.ts"));
  const store = usePickStore(createPinia());
  const row = { a: 1, b: "x/y" };

  store.baseUrl = `${origin}/v1/`;
  const loading = Promise.all([store.fetchAll(), store.fetchById(row)]);
  expect(store.isLoading).toBe(true);
  await loading;
  expect(store.$state).toMatchObject({ records: [row], record: row, isLoading: false, error: null });

  await store.fetchById({ a: 2, b: "z" });
  expect(store.$state).toMatchObject({ record: null, error: `GET ${origin}/v1/pick/2/z: 404 Not Found` });
  for (const [path, error] of Object.entries({ html: /JSON/, odd: /no list/ })) {
    store.baseUrl = `${origin}/${path}`;
    await store.fetchAll();
    expect(store.$state).toMatchObject({ records: [row], isLoading: false, error: expect.stringMatching(error) });
  }

  store.baseUrl = `${origin}/v1`;
  const late = store.fetchAll();
  store.reset();
  await late;
  expect(store.$state).toMatchObject({ records: [], record: null, isLoading: false, error: null });

  server.closeAllConnections();
  await new Promise((closed) => server.close(closed));
  await store.fetchAll();
  expect(store.error).toMatch(/fetch failed/);
});
