import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasModels } from "../lib/models.mjs";

/** Moves all of a project's models into one config, and so into one folder. */
function inOneFile(project) {
  const areas = readdirSync(join(project, "models"))
    .filter((name) => name.startsWith("area_"))
    .map((name) => join(project, "models", name));
  const lists = areas.map((area) => readFileSync(join(area, "dbtvault.yml"), "utf8").split("  models:\n")[1]);
  for (const area of areas) rmSync(area, { recursive: true });
  writeFileSync(join(project, "models/dbtvault.yml"), `dbtvault:\n  models:\n${lists.join("")}`);
  return project;
}

export default function (bench) {
  for (const [layout, arrange] of [
    ["50 a folder", (project) => project],
    ["all in one file", inOneFile],
  ]) {
    const run = (models, rounds) =>
      bench.compare(`sql, ${models} models, ${layout}`, {
        project: arrange(bench.project(models)),
        contenders: { sql: bench.gen("sql") },
        rounds,
        verify: hasModels(models),
      }).sql;
    const [large, huge] = [run(10_000, 3), run(100_000, 1)];
    bench.limit("times as long as 10,000", huge.seconds / large.seconds, 12);
    bench.limit("peak memory in MB", huge.megabytes, 2000);
  }
}
