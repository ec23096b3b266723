// init --from and --update on 2,000 tables. Each has 30 columns and refers to the table before it.
import { equal } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { capture } from "../../scripts/lib/run.mjs";

const TABLES = 2000;
const COLUMNS = 30;
const TYPES = ["integer", "character varying(200)", "date", '"numeric(12,2)"', "timestamp without time zone"];

/** When changed, each tenth table has lost its last column, each other tenth has one more, and 20 tables are new. */
function dictionary(isChanged) {
  const lines = ["table_schema,table_name,column_name,data_type,is_primary_key,referenced_table_name"];
  for (let table = 0; table < TABLES + (isChanged ? 20 : 0); table++) {
    const add = (...cells) => lines.push(["erp", `table_${table}`, ...cells].join());
    add("id", "integer", "Y", "");
    add("parent_id", "integer", "", table > 0 ? `table_${table - 1}` : "");
    const width = COLUMNS + (isChanged ? Number(table % 10 === 1) - Number(table % 10 === 2) : 0);
    for (let column = 2; column < width; column++) add(`column_${column}`, TYPES[column % TYPES.length], "", "");
  }
  return lines.join("\n");
}

function occurrences(project, pattern) {
  return readFileSync(join(project, "models/erp/dbtvault.yml"), "utf8").match(pattern).length;
}

export default function (bench) {
  const project = bench.folder();
  writeFileSync(join(project, "dbt_project.yml"), "name: erp\n");
  writeFileSync(join(project, "erp.csv"), dictionary(false));
  writeFileSync(join(project, "changed.csv"), dictionary(true));
  const init =
    (file, ...flags) =>
    (copy) =>
      bench.gen("init", "--from", join(copy, file), ...flags)(copy);
  const rounds = Number(process.env.ROUNDS ?? 5);
  const drafts = bench.compare(`init --from, ${TABLES} tables of ${COLUMNS} columns`, {
    project,
    rounds,
    contenders: { draft: init("erp.csv") },
    verify: (copy) => equal(occurrences(copy, /model_type: rebuild/g), TABLES),
  });
  for (const command of [init("erp.csv"), bench.gen("sql")]) {
    const [program, ...args] = command(project);
    capture(program, args);
  }
  const updates = bench.compare("init --update, beside the generated models", {
    project,
    rounds,
    contenders: { update: init("changed.csv", "--update") },
    verify(copy) {
      equal(occurrences(copy, /model_type: rebuild/g), TABLES + 20);
      equal(occurrences(copy, /\bcolumn_30\b/g), 2 * (TABLES / 10 + 2));
    },
  });
  for (const [name, { seconds, megabytes }] of Object.entries({ ...drafts, ...updates })) {
    bench.limit(`${name}, seconds`, seconds, 5);
    bench.limit(`${name}, MB`, megabytes, 500);
  }
}
