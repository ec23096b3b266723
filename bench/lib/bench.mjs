import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { node } from "../../scripts/lib/run.mjs";
import { measure, summarise } from "./measure.mjs";

/** What a file in cases/ works with. A contender is a function from a project's folder to a command line. */
export class Bench {
  missed = 0;
  #scratch;
  #cli;

  constructor(scratch, installed) {
    this.#scratch = scratch;
    this.#cli = join(installed, "node_modules/dbtv-gen/dist/cli.js");
  }

  /** An empty folder, removed when the benchmark ends. */
  folder() {
    return mkdtempSync(join(this.#scratch, "project-"));
  }

  /** A synthetic project of that many models; the flags are those of make-project.mjs. */
  project(models, ...flags) {
    const folder = this.folder();
    node(["bench/make-project.mjs", folder, String(models), ...flags]);
    return folder;
  }

  /** The contender that does the least that any generator must. */
  floor = (project) => [process.execPath, "bench/floor.mjs", project];

  /** The contender that runs the installed dbtv-gen with these arguments. */
  gen(...args) {
    return (project) => [process.execPath, this.#cli, ...args, "--project-path", project];
  }

  /**
   * Runs the contenders in turn, each time on a fresh copy of the project, and prints and returns their summaries.
   * `verify(copy, name)` should throw where a run has not done its job.
   */
  compare(title, { project, contenders, rounds = 7, verify = () => {} }) {
    console.log(`\n${title} (median of ${rounds})`);
    const runs = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
    for (let round = 0; round < rounds; round++) {
      for (const [name, contender] of Object.entries(contenders)) {
        const copy = this.folder();
        cpSync(project, copy, { recursive: true, preserveTimestamps: true });
        runs[name].push(measure(contender(copy)));
        verify(copy, name);
        rmSync(copy, { recursive: true });
      }
    }
    return this.print(Object.fromEntries(Object.entries(runs).map(([name, measured]) => [name, summarise(measured)])));
  }

  /** Prints summaries by contender, and returns them. */
  print(summaries) {
    for (const [name, summary] of Object.entries(summaries)) printSummary(name, summary);
    return summaries;
  }

  /** Prints a figure beside the most that it may be. */
  limit(label, value, most) {
    const met = value <= most;
    if (!met) this.missed++;
    console.log(`  ${met ? "ok    " : "MISSED"} ${label}: ${value.toFixed(2)}, limit ${most}`);
  }
}

function printSummary(name, { seconds, fastest, slowest, megabytes }) {
  const range = `(${fastest.toFixed(3)} to ${slowest.toFixed(3)})`;
  const memory = Number.isNaN(megabytes) ? "" : `  ${megabytes.toFixed(0).padStart(5)} MB`;
  console.log(`  ${name.padEnd(20)} ${seconds.toFixed(3).padStart(8)} s ${range}${memory}`);
}
