import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { dump, load } from "js-yaml";
import { inject } from "vitest";
import { linkPackages } from "../../../scripts/lib/dbt-packages.mjs";
import { NOT_COPIED } from "../../../scripts/lib/example.mjs";
import { venvProgram } from "../../../scripts/lib/python.mjs";
import { ROOT } from "../../../scripts/lib/run.mjs";
import { copyPackages } from "../../../scripts/lib/warehouse-packages.mjs";
import { type Adapter, Database } from "./database.ts";
import { runDbt } from "./dbt.ts";
import { type Result, run, succeeded } from "./process.ts";
import { askWarehouse, isWarehouse } from "./warehouses.ts";

interface Options {
  /** Default: duckdb. `spark` (parquet), `spark-delta`, `snowflake` and `bigquery` are for test/warehouses/. */
  adapter?: Adapter;
  /** With `spark-delta`, the one folder under models/ to store as Delta. The rest is then parquet, which is faster. */
  deltaFolder?: string;
  /** A folder to start from. */
  from?: string;
  /** Text by path, written over the copy. A minimal dbt_project.yml and .dbtignore are there by default. */
  files?: Record<string, string>;
  /** dbt packages to install, by the names of their folders. */
  packages?: string[];
  /** A Python environment with another version of dbt. */
  venv?: string;
}

const DEFAULT_FILES = {
  "dbt_project.yml": 'name: demo\nversion: "1.0.0"\nconfig-version: 2\nprofile: demo\n',
  ".dbtignore": "dbtvault.yml\n",
};

export const scratchFolder = () => mkdtempSync(join(inject("scratchFolder"), "project-"));

/** A dbt project in a temporary folder, with a database of its own. Paths are relative to the project. */
export class Project {
  readonly root: string;
  readonly database: Database;
  /** Environment variables for dbt. Unlike --vars, a change makes dbt parse only the files that read it. */
  readonly env: Record<string, string> = {};
  readonly #venv: string | undefined;

  private constructor(root: string, database: Database, venv: string | undefined) {
    this.root = root;
    this.database = database;
    this.#venv = venv;
  }

  static async create(options: Options): Promise<Project> {
    const { adapter = "duckdb", from, files = {}, packages = [], venv } = options;
    const root = scratchFolder();
    const project = new Project(root, await Database.create(adapter, root), venv);
    project.write(DEFAULT_FILES);
    if (from) cpSync(from, root, { recursive: true, filter: (path) => !NOT_COPIED.has(relative(from, path)) });
    project.write(files);

    const { profile } = project.readYaml("dbt_project.yml");
    // On Spark the packages run their Databricks macros, and the second target tells dbtv-gen's rules so.
    const asDatabricks = adapter.startsWith("spark") && packages.length > 0;
    const outputs = { test: project.database.output, ...(asDatabricks && { unused: { type: "databricks" } }) };
    project.write({ "profiles.yml": dump({ [profile]: { target: "test", outputs } }) });
    if (isWarehouse(adapter)) copyPackages(root, packages);
    else linkPackages(root, packages);
    if (adapter === "spark-delta") project.#storeAsDelta(options.deltaFolder);
    return project;
  }

  #storeAsDelta(folder?: string) {
    const settings = this.readYaml("dbt_project.yml");
    const format = { "+file_format": folder ? "parquet" : "delta" };
    for (const kind of ["models", "seeds"]) settings[kind] = { ...format, ...settings[kind] };
    if (folder)
      settings.models[settings.name] = { ...settings.models[settings.name], [folder]: { "+file_format": "delta" } };
    this.write({ "dbt_project.yml": dump(settings) });
  }

  path = (path: string) => join(this.root, path);
  has = (path: string) => existsSync(this.path(path));
  read = (path: string) => readFileSync(this.path(path), "utf8");
  readJson = (path: string) => JSON.parse(this.read(path));
  readYaml = (path: string) => load(this.read(path));
  remove = (path: string) => rmSync(this.path(path), { recursive: true });

  write(files: Record<string, string>) {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(this.path(path)), { recursive: true });
      writeFileSync(this.path(path), text);
    }
  }

  /** Replaces the first occurrence of a text that the file must hold. */
  edit(path: string, before: string, after: string) {
    const text = this.read(path);
    if (!text.includes(before)) throw new Error(`${path} does not hold ${JSON.stringify(before)}`);
    this.write({ [path]: text.replace(before, () => after) });
  }

  /** Runs the built dbtv-gen, whatever its exit code. */
  tryGen = (...args: string[]) => run(process.execPath, [join(ROOT, "dist/cli.js"), ...args], { cwd: this.root });

  /** Runs the built dbtv-gen, which must succeed. */
  gen = async (...args: string[]) => succeeded(`dbtv-gen ${args.join(" ")}`, await this.tryGen(...args));

  /** Runs dbt, whatever its exit code. Each change of --vars costs a full parse of the project and its packages. */
  tryDbt = (...args: string[]): Promise<Result> => {
    const { adapter } = this.database;
    const command = { cwd: this.root, args, env: this.env };
    return isWarehouse(adapter) ? askWarehouse(adapter, command) : runDbt(command, this.#venv);
  };

  /** Runs dbt, which must succeed. */
  dbt = async (...args: string[]) => succeeded(`dbt ${args.join(" ")}`, await this.tryDbt(...args));

  /** The tests in dbt's latest manifest. */
  tests() {
    return Object.values(this.readJson("target/manifest.json").nodes).filter((node) => node.resource_type === "test");
  }

  /** The models, sorted, that have a test in schema.yml which failed in dbt's latest run. A test that broke does not count. */
  modelsWithFailures(): string[] {
    const { results } = this.readJson("target/run_results.json");
    const failed = new Set(results.filter(({ status }) => status === "fail").map(({ unique_id }) => unique_id));
    const tests = this.tests().filter(({ unique_id, attached_node }) => attached_node && failed.has(unique_id));
    return [...new Set(tests.map(({ attached_node }) => attached_node.split(".").at(-1)))].sort();
  }

  /** What dbterd draws from the latest `dbt docs generate`, as sorted `child.column > parent.column` lines. */
  async edges(): Promise<string[]> {
    const args = ["run", "--target", "dbml", "--entity-name-format", "model"];
    succeeded("dbterd run", await run(venvProgram("dbterd"), args, { cwd: this.root }));
    const refs = this.read("target/output.dbml").matchAll(/^Ref: (.*)$/gm);
    return [...refs].map(([, edge]) => edge.replaceAll('"', "")).sort();
  }
}
