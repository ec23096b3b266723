import { execFileSync } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";

const MODELS = 10_000;

/** A changed hash var is the dearest edit, since it reaches every table. */
export default function (bench) {
  const project = bench.project(MODELS);
  const author = ["-c", "user.name=bench", "-c", "user.email=bench@example.com"];
  const git = (...args) => execFileSync("git", [...author, ...args], { cwd: project });
  git("init", "--quiet");
  git("add", "--", "*.yml");
  git("commit", "--quiet", "--message", "Loaded");
  appendFileSync(join(project, "dbt_project.yml"), "\nvars: {hash: sha}\n");
  const { validate, diff } = bench.compare(`diff, ${MODELS} models`, {
    project,
    contenders: { validate: bench.gen("validate"), diff: bench.gen("diff") },
    rounds: 3,
  });
  bench.limit("times validate", diff.seconds / validate.seconds, 4);
}
