import { equal } from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TABLES = 2000;
const COLUMNS = 30;
const TYPES = ["NUMBER,22,10,0", "VARCHAR2,200,,", "DATE,7,,", "NUMBER,22,12,2", "TIMESTAMP(6),11,,6"];

function dictionary() {
  const lines = [
    "TABLE_NAME,COLUMN_NAME,DATA_TYPE,DATA_LENGTH,DATA_PRECISION,DATA_SCALE,NULLABLE,IS_PRIMARY_KEY,COMMENTS",
  ];
  for (let table = 0; table < TABLES; table++) {
    for (let column = 0; column < COLUMNS; column++) {
      const flags = column === 0 ? "N,P" : "Y,";
      lines.push(
        `TABLE_${table},COLUMN_${column},${TYPES[column % TYPES.length]},${flags},"What column ${column} holds"`,
      );
    }
  }
  return lines.join("\n");
}

export default function (bench) {
  const project = bench.folder();
  writeFileSync(join(project, "tables.csv"), dictionary());
  const contender = (pack) => (copy) =>
    bench.gen("render", pack, "--from", join(copy, "tables.csv"), "--output", join(copy, "out"))(copy);
  const runs = bench.compare(`render, ${TABLES} tables of ${COLUMNS} columns`, {
    project,
    contenders: Object.fromEntries(["ddl", "typescript", "pinia"].map((pack) => [pack, contender(pack)])),
    rounds: 5,
    verify: (copy) => equal(readdirSync(join(copy, "out")).length, TABLES),
  });
  for (const [pack, { seconds }] of Object.entries(runs)) bench.limit(`${pack}, seconds`, seconds, 3);
}
