// docs with audits, and migrate, beside sql and on ten times the models.
import { match, ok } from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { commitAll } from "../lib/git.mjs";
import { measure, ratioOf } from "../lib/measure.mjs";

const SIZES = [1000, 10_000];

/** A column is added to the payload and the hashdiff of each satellite of one half. */
function addColumn(project) {
  for (const folder of readdirSync(join(project, "models")).filter((name) => name.startsWith("area_"))) {
    const config = join(project, "models", folder, "dbtvault.yml");
    writeFileSync(config, readFileSync(config, "utf8").replace(/^( +- )ATTRIBUTE_11$/gm, "$&\n$1ADDED"));
  }
}

function timeCommands(bench, models) {
  const run = (project, ...commands) => {
    for (const command of commands) measure(bench.gen(command)(project));
  };
  const docsAfter =
    (...commands) =>
    (project) => {
      run(project, ...commands);
      writeFileSync(join(project, "dbtvault.yml"), "dbtvault: { defaults: { audit: error } }");
      return bench.gen("docs")(project);
    };
  const migrate = (project) => {
    run(project, "sql");
    commitAll(project, "*.yml");
    addColumn(project);
    return bench.gen("migrate")(project);
  };
  const verify = (copy, name) => {
    if (name === "migrate") ok(existsSync(join(copy, "macros/dbtv_migrations")), "no migration was written");
    if (!name.startsWith("docs")) return;
    match(readFileSync(join(copy, "models/area_19/schema.yml"), "utf8"), /data_type: TEXT/);
    ok(existsSync(join(copy, "tests/dbtv_gen/dbtv_audit_hub_e190.sql")), "no audit was written");
  };
  const contenders = { sql: bench.gen("sql"), docs: docsAfter("sql"), "docs again": docsAfter("sql", "docs"), migrate };
  const title = `docs with audits and a catalog, and migrate, ${models} models`;
  return bench.compare(title, { project: bench.project(models), contenders, rounds: 3, verify });
}

export default function (bench) {
  const [small, large] = SIZES.map((models) => timeCommands(bench, models));
  for (const [name, most] of Object.entries({ docs: 3, "docs again": 4, migrate: 5 })) {
    bench.limit(`${name}, times sql`, ratioOf(large[name], large.sql), most);
    bench.limit(`${name}, times a tenth of the models`, large[name].seconds / small[name].seconds, 12);
  }
}
