// `npm run bench [-- NAME…]`: runs each file in cases/, or the named ones, and exits 1 if a limit is passed.
// A name also picks the cases that start with it: `warehouse` runs `warehouse-audits` and the others.
// `npm run bench -- against COMMIT` compares the work tree with that commit instead.
// A case file's default export is a function, which gets a Bench.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { installNodePackages } from "../scripts/lib/node-packages.mjs";
import { installPacked } from "../scripts/lib/packed.mjs";
import { main, StepError } from "../scripts/lib/run.mjs";
import { compareWithCommit } from "./lib/against.mjs";
import { Bench } from "./lib/bench.mjs";

function selectCases(wanted) {
  const names = readdirSync(new URL("cases", import.meta.url))
    .filter((file) => file.endsWith(".mjs"))
    .map((file) => basename(file, ".mjs"));
  const picks = (word, name) => name === word || name.startsWith(`${word}-`);
  const unknown = wanted.find((word) => !names.some((name) => picks(word, name)));
  if (unknown) throw new StepError(`There is no benchmark "${unknown}". Choose from: ${names.join(", ")}.`);
  const isWanted = (name) => wanted.some((word) => picks(word, name));
  return wanted.length > 0 ? names.filter(isWanted).sort() : names;
}

/** The function that runs what the command line asks for. */
function selectRun(args) {
  if (args[0] === "against") {
    if (args.length !== 2) throw new StepError("Name one commit, for example: npm run bench -- against main");
    return (bench) => compareWithCommit(bench, args[1]);
  }
  const names = selectCases(args);
  return async (bench) => {
    for (const name of names) await runCase(bench, name);
  };
}

/** A machine's speed varies, so a case that misses a limit runs once more. A real slowdown misses both times. */
async function runCase(bench, name) {
  const { default: measure } = await import(`./cases/${name}.mjs`);
  const { missed } = bench;
  await measure(bench);
  if (bench.missed === missed) return;
  console.log(`\nThe case ${name} has missed a limit. It runs once more, and that run counts.`);
  bench.missed = missed;
  await measure(bench);
}

await main(async () => {
  const run = selectRun(process.argv.slice(2));
  const machine = `${availableParallelism()} cores (${cpus()[0]?.model}), load ${loadavg()[0].toFixed(1)}`;
  console.log(`Node ${process.version} on ${process.platform}, ${machine}`);
  installNodePackages();

  const scratch = mkdtempSync(join(tmpdir(), "dbtv-gen-bench-"));
  try {
    const bench = new Bench(scratch, installPacked(scratch));
    await run(bench);
    if (bench.missed > 0) throw new StepError(`\nLimits missed: ${bench.missed}`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
});
