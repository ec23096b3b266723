// `npm run bench -- against COMMIT`: does the work tree write the same bytes as that commit, and how fast?

import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildCommit } from "../../scripts/lib/commit.mjs";
import { node } from "../../scripts/lib/run.mjs";
import { ratioOf } from "./measure.mjs";
import { hasModels } from "./models.mjs";

const COMMANDS = [
  ["sql"],
  ["docs"],
  ["erd", "--output", "vault.html"],
  ["erd", "--output", "vault.dbml"],
  ["erd", "--output", "vault.mmd"],
];
const SIZES = [
  { models: 30, rounds: 21 },
  { models: 1000, rounds: 15 },
  { models: 10_000, rounds: 5 },
];

/** Builds the commit in an empty folder, and returns what `Bench.gen` is for the work tree. */
function genOf(commit, folder) {
  buildCommit(commit, folder);
  return (...args) =>
    (project) => [process.execPath, join(folder, "dist/cli.js"), ...args, "--project-path", project];
}

/** The bytes of each file, by path, after all commands have run on a copy of the project. */
function filesAfterCommands(bench, project, gen) {
  const copy = join(bench.folder(), "project");
  cpSync(project, copy, { recursive: true });
  for (const command of COMMANDS) {
    const [, ...args] = gen(...command)(copy);
    node(args, { cwd: copy, stdio: "pipe", maxBuffer: Infinity });
  }
  const paths = readdirSync(copy, { recursive: true }).filter((path) => statSync(join(copy, path)).isFile());
  return new Map(paths.map((path) => [path, readFileSync(join(copy, path), "latin1")]));
}

function compareBytes(bench, title, project, genOfCommit) {
  const before = filesAfterCommands(bench, project, genOfCommit);
  const after = filesAfterCommands(bench, project, bench.gen.bind(bench));
  const paths = [...new Set([...before.keys(), ...after.keys()])];
  const different = paths.filter((path) => before.get(path) !== after.get(path));
  console.log(`\nsql, docs and erd on ${title}, ${paths.length} files`);
  for (const path of different.slice(0, 10)) console.log(`  differs: ${path}`);
  bench.limit("files that differ", different.length, 0);
}

export function compareWithCommit(bench, commit) {
  const built = bench.folder();
  const genOfCommit = genOf(commit, built);
  // The commit's own example, since it may not know the options of today's.
  const example = join(built, "example-dbt-project");
  compareBytes(bench, "the example", example, genOfCommit);
  compareBytes(bench, "1000 models", bench.project(1000), genOfCommit);

  for (const { models, rounds } of SIZES) {
    const times = bench.compare(`sql, ${models} models`, {
      project: bench.project(models),
      contenders: { commit: genOfCommit("sql"), "work tree": bench.gen("sql") },
      rounds,
      verify: hasModels(models),
    });
    console.log(
      `  the work tree takes ${ratioOf(times["work tree"], times.commit).toFixed(2)} times as long as ${commit}`,
    );
  }
}
