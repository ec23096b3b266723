import { equal } from "node:assert/strict";
import { configsIn, handWrittenProject } from "../lib/hand-written.mjs";

const MODELS = 1000;

export default function (bench) {
  const project = handWrittenProject(bench, MODELS);
  const { import: run } = bench.compare(`import, ${MODELS} models`, {
    project,
    contenders: { import: bench.gen("import") },
    verify: (copy) => equal(configsIn(copy).flatMap(({ models }) => models).length, MODELS),
  });
  bench.limit("seconds", run.seconds, 5);
}
