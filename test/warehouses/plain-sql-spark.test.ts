import { expect } from "vitest";
import { describePlainSql } from "./support/plain-sql.ts";

/** A join without a key, a sort of the whole table, and a sort after all rows were sent to one task. */
const DOES_NOT_SCALE = /CartesianProduct|NestedLoopJoin|Sort \[.*\], true|Sort \[.*\n.*Exchange SinglePartition/;

async function expectPlansToScale(shop) {
  const { nodes } = shop.readJson("target/manifest.json");
  const models = Object.values(nodes).filter(({ raw_code }) => raw_code.includes("dbtv_check_adapter"));
  expect(models.length).toBeGreaterThan(25);
  const explained = models.map(
    ({ original_file_path: path }) => `explain ${shop.read(`target/compiled/shop/${path}`)}`,
  );
  const partitions = (count) => `set spark.sql.shuffle.partitions = ${count}`;
  const [, ...plans] = await shop.database.execute([partitions(8), ...explained, partitions(1)]);
  for (const [index, { name }] of models.entries()) {
    const [[plan]] = plans[index].rows;
    expect.soft(plan, name).toMatch(/^== Physical Plan ==/);
    expect.soft(plan, name).not.toMatch(DOES_NOT_SCALE);
  }
}

describePlainSql("spark", expectPlansToScale);
