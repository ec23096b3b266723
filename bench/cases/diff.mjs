import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { commitAll } from "../lib/git.mjs";
import { ratioOf } from "../lib/measure.mjs";

const MODELS = 10_000;

/** A changed hash var is the dearest edit, since it reaches every table. */
export default function (bench) {
  const project = bench.project(MODELS);
  commitAll(project, "*.yml");
  appendFileSync(join(project, "dbt_project.yml"), "\nvars: {hash: sha}\n");
  const { validate, diff } = bench.compare(`diff, ${MODELS} models`, {
    project,
    contenders: { validate: bench.gen("validate"), diff: bench.gen("diff") },
    rounds: 3,
  });
  bench.limit("times validate", ratioOf(diff, validate), 4);
}
