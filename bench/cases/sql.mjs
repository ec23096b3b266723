import { ok } from "node:assert/strict";
import { measure, ratioOf } from "../lib/measure.mjs";
import { hasModels, lastWrite } from "../lib/models.mjs";

const SIZES = [
  { models: 30, rounds: 15, floors: 2.5 },
  { models: 1000, rounds: 9, floors: 3.3, megabytes: 150 },
  { models: 10_000, rounds: 5, floors: 4.2, megabytes: 300 },
];

export default function (bench) {
  for (const { models, rounds, floors, megabytes } of SIZES) {
    const contenders = { floor: bench.floor, sql: bench.gen("sql") };
    const { floor, sql } = bench.compare(`sql, ${models} models`, {
      project: bench.project(models),
      contenders,
      rounds,
      verify: hasModels(models),
    });
    bench.limit("times the floor", ratioOf(sql, floor), floors);
    if (megabytes) bench.limit("peak memory in MB", sql.megabytes, megabytes);
  }
  withNothingChanged(bench, 10_000);
}

function withNothingChanged(bench, models) {
  let generatedAt = 0;
  const afterSql = (command) => (project) => {
    measure(bench.gen("sql")(project));
    generatedAt = Date.now();
    return bench.gen(command)(project);
  };
  const { first, again, validate } = bench.compare(`sql again with nothing changed, and validate, ${models} models`, {
    project: bench.project(models),
    contenders: { first: bench.gen("sql"), again: afterSql("sql"), validate: afterSql("validate") },
    rounds: 5,
    verify: (copy, name) => ok(name === "first" || lastWrite(copy) <= generatedAt, "a file was touched"),
  });
  // A second thread writes the files, so the first run takes about as long as these.
  bench.limit("sql again, times the first run", ratioOf(again, first), 1.2);
  bench.limit("validate, times the first run", ratioOf(validate, first), 1.2);
}
