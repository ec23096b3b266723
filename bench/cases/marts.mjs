// A dimension with history over three satellites of five versions each, against a hand-tuned query, on DuckDB.
// KEYS sets the larger number of keys, and ROUNDS how often each query runs.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { DBT_ENV, installPythonPackages, venvProgram } from "../../scripts/lib/python.mjs";
import { capture, ROOT, StepError } from "../../scripts/lib/run.mjs";
import { ratioOf, summarise } from "../lib/measure.mjs";

const KEYS = Number(process.env.KEYS ?? 1_000_000);
const ROUNDS = process.env.ROUNDS ?? "1";
const QUERIES = ["target/compiled/marts/models/dim.sql", "hand-tuned.sql"];

function compare(bench, folder, keys) {
  const args = [join(ROOT, "bench/lib/time_dimension.py"), String(keys), ROUNDS, ...QUERIES];
  const [generated, handTuned] = JSON.parse(capture(venvProgram("python"), args, { cwd: folder }));
  const isRight = ({ rows, checksum }) => rows === keys * 15 && checksum === handTuned[0].checksum;
  if (![...generated, ...handTuned].every(isRight)) throw new StepError("The two queries give different rows.");
  console.log(`\ndimension, ${keys.toLocaleString("en")} keys, CPU time (median of ${ROUNDS})`);
  const summaries = bench.print({ generated: summarise(generated), "hand-tuned": summarise(handTuned) });
  const ratio = ratioOf(summaries.generated, summaries["hand-tuned"]);
  bench.limit("times the hand-tuned query", ratio, 1.5);
  return ratio;
}

export default function (bench) {
  installPythonPackages();
  const folder = bench.folder();
  cpSync(join(ROOT, "bench/marts"), folder, { recursive: true });
  const [program, ...args] = bench.gen("sql")(folder);
  capture(program, args);
  capture(venvProgram("dbt"), ["compile", "--select", "dim"], { cwd: folder, env: DBT_ENV });
  const [fewer, more] = [KEYS / 10, KEYS].map((keys) => compare(bench, folder, keys));
  // Sorting grows faster than the rows, and by how much depends on the machine, so the hand-tuned query is the measure.
  bench.limit("slowdown on ten times the keys, over the hand-tuned query's", more / fewer, 1.25);
}
