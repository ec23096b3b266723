import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ratioOf } from "../lib/measure.mjs";
import { hasModels } from "../lib/models.mjs";
import { peerProgram } from "../lib/peers.mjs";

const PACKAGE = "datavault-uk/automate_dv";

/** The synthetic vault as a metadv.yml, with an empty seed for each source, so that the run has no warning. */
function makeProject(bench, models) {
  const project = bench.project(models, "--metadv");
  mkdirSync(join(project, "seeds"));
  for (let i = 0; i < models / 5; i++) writeFileSync(join(project, `seeds/raw_e${i}.csv`), "");
  writeFileSync(join(project, ".dbtignore"), "metadv.yml\n");
  return project;
}

export default function (bench) {
  const run = (models, rounds, others) =>
    bench.compare(`metadv.yml, ${models} models`, {
      project: makeProject(bench, models),
      contenders: { sql: bench.gen("sql", "--strict", "--package", PACKAGE), ...others },
      rounds,
      verify: hasModels(models),
    });
  const peer = peerProgram("metadv");
  const small = run(1000, 3, peer && { metadv: (project) => [peer, project, "--package", PACKAGE] });
  if (peer) bench.limit("share of metadv's time", ratioOf(small.sql, small.metadv), 0.1);
  bench.limit("times as long as 1,000", run(10_000, 3).sql.seconds / small.sql.seconds, 12);
}
