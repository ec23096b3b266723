// Past a size, a catalog's nodes are parsed only on demand.
import { expect, test } from "vitest";
import { projectWithRaw } from "../support/vault.ts";

const node = (...names) => ({
  metadata: { comment: 'a " and a }' },
  columns: Object.fromEntries(names.map((name) => [name, { type: "text", name }])),
});
const filler = Array.from({ length: 20_000 }, (_, i) => [`model.demo.other_${i}`, node("a")]);
const nodes = {
  ...Object.fromEntries(filler),
  "model.demo.raw": node("id", "model.demo.raw"),
  "model.demo.last": node("b"),
};
const catalog = JSON.stringify({ metadata: {}, nodes, sources: {}, errors: null });

function validated(column, text) {
  const config = `dbtvault: { models: [{ name: a, model_type: stage, dbtvault_arguments: { source_model: raw, hashed_columns: { HK: ${column} } } }] }`;
  return projectWithRaw({ "models/dbtvault.yml": config, "target/catalog.json": text }).json("validate");
}

test("its columns are found", async () => {
  expect((await validated("ID", catalog)).codes).toEqual([]);
  expect((await validated("NO_ID", catalog)).codes).toEqual(["missing-column"]);
});

test("one that is cut off after a brace is reported", async () => {
  const { diagnostics } = await validated("ID", catalog.slice(0, catalog.indexOf(',"model.demo.raw"')));
  expect(diagnostics).toMatchObject([{ code: "unusable-catalog", message: expect.stringContaining("is truncated") }]);
});
