import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { StepError } from "../../scripts/lib/run.mjs";
import { summarise } from "../lib/measure.mjs";

const SIZES = [
  { models: 1000, limit: 100 },
  { models: 10_000, limit: 500 },
];
const SAVES = 11;
const PATIENCE_MS = 30_000;

/** Changes one constant in a config, and waits until its model holds it. */
async function timeSave(folder, round) {
  const [config, model] = [join(folder, "dbtvault.yml"), join(folder, "stg_e70.sql")];
  const edited = readFileSync(config, "utf8").replace(/!SYSTEM_70\w*/, `!SYSTEM_70_${round}`);
  const start = performance.now();
  writeFileSync(config, edited);
  while (!readFileSync(model, "utf8").includes(`!SYSTEM_70_${round}"`)) {
    if (performance.now() - start > PATIENCE_MS) throw new StepError("--watch did not write the model.");
    await sleep(2);
  }
  return { seconds: (performance.now() - start) / 1000, megabytes: Number.NaN };
}

async function timeSaves(bench, models) {
  const project = bench.project(models);
  const [program, ...args] = bench.gen("sql", "--watch")(project);
  const watcher = spawn(program, args, { stdio: ["ignore", "pipe", "ignore"] });
  const nextReport = () => once(watcher.stdout, "data", { signal: AbortSignal.timeout(PATIENCE_MS) });
  try {
    let reported = nextReport();
    const times = [];
    for (let round = 0; round < SAVES; round++) {
      await reported;
      await sleep(500);
      reported = nextReport();
      times.push(await timeSave(join(project, "models/area_7"), round));
    }
    await reported;
    return summarise(times);
  } finally {
    watcher.kill();
  }
}

export default async function (bench) {
  for (const { models, limit } of SIZES) {
    console.log(`\nsql --watch, ${models} models, from a save to the written file (median of ${SAVES})`);
    bench.limit("milliseconds", bench.print({ save: await timeSaves(bench, models) }).save.seconds * 1000, limit);
  }
}
