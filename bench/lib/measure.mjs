import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { ROOT, StepError } from "../../scripts/lib/run.mjs";

const PEAK_MEMORY = fileURLToPath(new URL("peak-memory.cjs", import.meta.url));

/** Times one whole process, which must succeed. `megabytes` is known for Node only, and NaN otherwise. */
export function measure([program, ...args]) {
  const preload = program === process.execPath ? ["--require", PEAK_MEMORY] : [];
  const options = { cwd: ROOT, stdio: ["ignore", "pipe", "pipe", "pipe"], encoding: "utf8", maxBuffer: Infinity };
  const start = performance.now();
  const { status, error, output } = spawnSync(program, [...preload, ...args], options);
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new StepError(`Failed: ${[program, ...args].join(" ")}\n${error?.message ?? output[2]}`);
  return { seconds, megabytes: (Number.parseInt(output[3], 10) * 1024) / 1e6 };
}

/** The median time of several runs, the range of their times, and the highest memory of any. */
export function summarise(runs) {
  const times = runs.map(({ seconds }) => seconds);
  return {
    times,
    seconds: median(times),
    fastest: Math.min(...times),
    slowest: Math.max(...times),
    megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

/** How many times as long one contender took as another. Each round is compared by itself, since a machine's speed drifts. */
export function ratioOf(one, other) {
  return median(one.times.map((seconds, round) => seconds / other.times[round]));
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
