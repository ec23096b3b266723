import { deepEqual, equal } from "node:assert/strict";
import { capture } from "../../scripts/lib/run.mjs";
import { handWrittenProject } from "../lib/hand-written.mjs";

const MODELS = 1000;

export default function (bench) {
  const project = handWrittenProject(bench, MODELS);
  const output = (...args) => {
    const [program, ...rest] = bench.gen(...args)(project);
    return capture(program, rest);
  };
  const { checked, unread } = JSON.parse(output("validate", "--json"));
  deepEqual([checked.handWritten, unread], [MODELS, []]);
  // One model in five is a stage, which is not drawn.
  equal(output("erd").match(/^Table /gm).length, MODELS * 0.8);

  const { validate, erd } = bench.compare(`${MODELS} hand-written models`, {
    project,
    contenders: { validate: bench.gen("validate"), erd: bench.gen("erd") },
    rounds: 5,
  });
  bench.limit("validate, seconds", validate.seconds, 2);
  bench.limit("erd, seconds", erd.seconds, 2);
}
