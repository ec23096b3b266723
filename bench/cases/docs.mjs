import { match } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { measure } from "../lib/measure.mjs";

const MODELS = 10_000;

export default function (bench) {
  const docsAfter =
    (...commands) =>
    (project) => {
      for (const command of commands) measure(bench.gen(command)(project));
      return bench.gen("docs")(project);
    };
  const { sql, first, second } = bench.compare(`docs, ${MODELS} models with a catalog`, {
    project: bench.project(MODELS),
    contenders: { sql: bench.gen("sql"), first: docsAfter("sql"), second: docsAfter("sql", "docs") },
    rounds: 3,
    verify: (copy, name) =>
      name === "sql" || match(readFileSync(join(copy, "models/area_199/schema.yml"), "utf8"), /data_type: TEXT/),
  });
  bench.limit("the first run, times sql", first.seconds / sql.seconds, 3);
  bench.limit("the second run, times sql", second.seconds / sql.seconds, 3);
}
