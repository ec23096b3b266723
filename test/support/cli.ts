import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { main } from "../../src/cli/main.ts";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));

/** What a project gets unless it brings its own: enough that no message is about the set-up. */
const BASE_FILES = {
  "dbt_project.yml": "name: demo\nprofile: demo\n",
  ".dbtignore": "dbtvault.yml\n*.dbtvault.yml\n",
  "dbt_packages/automate_dv/dbt_project.yml": "name: automate_dv\nversion: 0.11.5\n",
};

const NOTES_ON_DEFAULTS = ["case-blind-default", "no-end-dating", "pit-without-ghosts"];

/** A folder that is removed when the test ends, with the command line run in this process. */
export class Folder {
  root = realpathSync(mkdtempSync(join(tmpdir(), "dbtv-gen-")));
  env = {};

  /** With `afterAll` as `until`, it lasts for a whole file of tests. */
  constructor(files = {}, until = onTestFinished) {
    until(() => rmSync(this.root, { recursive: true, force: true }));
    this.write(files);
  }

  /** Null removes a file. */
  write(files) {
    for (const [path, content] of Object.entries(files)) {
      const file = join(this.root, path);
      if (content === null) {
        rmSync(file, { recursive: true, force: true });
      } else {
        mkdirSync(dirname(file), { recursive: true });
        writeFileSync(file, content);
      }
    }
    return this;
  }

  copy(folder) {
    const isLeftover = (path) => /^(target|logs|dbt_packages)$/.test(relative(folder, path));
    const isExample = folder.endsWith("example-dbt-project");
    cpSync(folder, this.root, { recursive: true, filter: (path) => !(isExample && isLeftover(path)) });
    return this;
  }

  /** Replaces a text that must be in the file. */
  edit(path, from, to) {
    const text = this.read(path);
    if (text.replace(from, "") === text) throw new Error(`${path} does not hold ${from}`);
    return this.write({ [path]: text.replace(from, () => to) });
  }

  read(path) {
    return readFileSync(join(this.root, path), "utf8");
  }

  has(path) {
    return existsSync(join(this.root, path));
  }

  files() {
    return filesIn(this.root);
  }

  async run(...args) {
    const output = { stdout: "", stderr: "" };
    const stream = (name) => ({ write: (text) => (output[name] += text) });
    const env = { DBTV_GEN_DEBUG: "1", ...this.env };
    const code = await main(args, { cwd: this.root, env, stdout: stream("stdout"), stderr: stream("stderr") });
    return { code, ...output };
  }

  /**
   * The JSON document, with the exit `code`, the diagnostics' `codes`, and each file's action in `actions`. Nearly every
   * vault gets a note on its package's defaults, so those are kept apart, in `defaults`.
   */
  async json(...args) {
    const { code, stdout } = await this.run(...args, "--json");
    const document = JSON.parse(stdout);
    const actions = Object.fromEntries(document.files.map(({ path, action }) => [path, action]));
    const isOnDefault = (found) => found.severity === "note" && NOTES_ON_DEFAULTS.includes(found.code);
    const diagnostics = document.diagnostics.filter((found) => !isOnDefault(found));
    const defaults = document.diagnostics.filter(isOnDefault).map((found) => found.code);
    return { ...document, diagnostics, defaults, code, codes: diagnostics.map((found) => found.code), actions };
  }
}

/** A dbt project with these files. */
export function project(files = {}) {
  return new Folder(BASE_FILES).write(files);
}

let shopFiles;

/** A copy of the example, the shop vault. Writing it from memory takes a third of the time of copying it. */
export function shop(until = onTestFinished) {
  shopFiles ??= new Folder({}, until).copy(join(REPOSITORY, "example-dbt-project")).files();
  return new Folder({ ...BASE_FILES, ...shopFiles }, until);
}

/** Every file below a folder, by its path from there. */
export function filesIn(folder) {
  const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
  const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(
    paths.sort().map((path) => [relative(folder, path).replaceAll("\\", "/"), readFileSync(path, "utf8")]),
  );
}
