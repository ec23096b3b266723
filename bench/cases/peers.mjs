import { hasModels } from "../lib/models.mjs";
import { peerProgram } from "../lib/peers.mjs";

export default function (bench) {
  const program = peerProgram("dbtv-gen");
  if (!program) return;
  const generator = (project) => [program, "sql", "--project-path", project];
  for (const [models, rounds] of [
    [30, 3],
    [1000, 3],
    [10_000, 1],
  ]) {
    const contenders = { floor: bench.floor, sql: bench.gen("sql"), "dbtvault-generator": generator };
    const { floor, ...tools } = bench.compare(`beside dbtvault-generator, ${models} models`, {
      project: bench.project(models),
      contenders,
      rounds,
      verify: hasModels(models),
    });
    for (const [name, { seconds }] of Object.entries(tools))
      console.log(`  ${name}: ${(seconds / floor.seconds).toFixed(1)} times the floor`);
  }
}
