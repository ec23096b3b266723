import { equal } from "node:assert/strict";
import { readdirSync } from "node:fs";

const MODELS = 1000;

const countModels = (project) =>
  readdirSync(project, { recursive: true }).filter((path) => path.endsWith(".sql")).length;

export default function (bench) {
  const { floor, sql } = bench.compare(`sql, ${MODELS} models`, {
    project: bench.project(MODELS),
    contenders: { floor: bench.floor, sql: bench.gen("sql") },
    verify: (copy) => equal(countModels(copy), MODELS),
  });
  bench.limit("times the floor", sql.seconds / floor.seconds, 5);
  bench.limit("peak memory in MB", sql.megabytes, 200);
}
