import { expect, test } from "vitest";
import { projectWithRaw, stages } from "../../support/vault.ts";
import { blocks, FILE, library, places } from "../metadv/support.ts";

const withRule = (text, name = "rule.mjs", more = "") =>
  library(`validations-dir: rules\n  ${more}`, { [`rules/${name}`]: text });
const rule = (checks) => `export default { code: "mine", ${checks} };`;

test("the rules of the docs report at their places, and rules sets their level", async () => {
  const [ofModels, ported] = blocks("guides/extending.md", "js");
  const folder = withRule(ofModels, "a.mjs", "rules: { undescribed-hub: error, entity_no_description: off }")
    .write({
      "rules/b.mjs": ported,
      "rules/_helper.mjs": "export const x = 1;",
      "rules/__init__.py": "",
      "rules/old.py": "",
    })
    .edit(FILE, ", description: One copy of a book.", "");
  const result = await folder.json("validate");
  expect(places(result)).toEqual([
    `undescribed-hub ${FILE}:6`,
    `relation_no_description ${FILE}:7`,
    "python-rule rules/old.py",
  ]);
  expect(result.diagnostics.map(({ severity }) => severity)).toEqual(["error", "error", "warning"]);
});

test("a rule replaces the built-in one of its code, only where its folder is named", async () => {
  const folder = projectWithRaw({
    "models/raw.sql": null,
    "models/a/dbtvault.yml": stages("a").replace("  models:", "  defaults: { validations-dir: rules }\n  models:"),
    "models/b/dbtvault.yml": stages("b"),
    "rules/r.cjs":
      'module.exports = { r: { code: "unknown-model", checkModel: (model) => [{ message: "own " + model.name }] } };',
  });
  const { diagnostics } = await folder.json("validate");
  expect(diagnostics.map(({ file, message }) => [file, message.startsWith("own")])).toEqual([
    ["models/a/dbtvault.yml", true],
    ["models/b/dbtvault.yml", false],
  ]);
});

test("a rule replaces one of metadv's errors", async () => {
  const folder = withRule('export const lenient = { code: "source_missing_relation_entities", checkVault: () => [] };');
  folder.edit(FILE, "entities: [reader, book]", "entities: [reader, book, book]");
  expect(await folder.json("sql")).toMatchObject({ code: 0, codes: [] });
  expect((await folder.write({ "rules/rule.mjs": null }).json("sql")).codes).toEqual([
    "source_missing_relation_entities",
  ]);
});

test.each([
  ["rule-not-loaded", "export default {"],
  ["rule-not-loaded", "throw null;"],
  ["rule-not-loaded", "export const x = 1;"],
  ["rule-not-loaded", rule("check() {}")],
  ["rule-not-loaded", rule('severity: "fatal", checkVault() {}')],
  ["rule-failed", rule("checkModel(model) { return model.no.such; }")],
  ["rule-failed", rule('*checkVault() { yield { message: "a" }; throw Object.create(null); }')],
  ["rule-failed", rule('async checkModel() { throw new Error("late"); }')],
  ["rule-failed", rule('checkModel: () => "bad"')],
  ["rule-failed", rule('checkModel: () => [{ text: "a" }]')],
  ["rule-failed", rule('checkVault: () => [{ message: "a", model: "hub_book" }]')],
  ["rule-failed", rule('checkVault: () => [{ message: "a", location: { file: "x", column: -5 } }]')],
])("%s for %s", async (code, text) => {
  const { diagnostics, files } = await withRule(text).json("sql");
  expect([diagnostics, files]).toMatchObject([[{ severity: "error", code, file: "rules/rule.mjs" }], []]);
});
