import { expect, test } from "vitest";
import { between, hub, stage, withModels } from "../commands/diff/support.ts";

const staged = stage("stg", "raw", { hashed_columns: { HK: "ID" } });
const raw = { "models/raw.sql": "select 1" };

test.each([
  [{ full_refresh: true }, true],
  [{ materialized: "table" }, true],
  [{ full_refresh: false }, false],
])("validate and diff agree on whether %j drops a hub's history", async (config, drops) => {
  const models = [staged, { ...hub("stg"), config }];
  const { codes } = await withModels(models, raw).json("validate");
  const { verdicts } = await between([staged, hub("stg")], models, [raw]);
  expect(codes.includes("history-not-kept")).toBe(drops);
  expect(verdicts).toEqual(drops ? { hub: "breaking" } : {});
});

test("diff takes the text of a set block for a value, not for SQL", async () => {
  const model = (prefix) => ({
    "models/raw.sql": `{% set p %}${prefix}{% endset %}\nselect '{{ p }}' || id as id from t`,
  });
  const { verdicts } = await between([staged, hub("stg")], [staged, hub("stg")], [model("A-B"), model("A - B")]);
  expect(verdicts).toEqual({ hub: "breaking" });
});
