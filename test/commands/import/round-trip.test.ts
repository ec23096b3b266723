import fc from "fast-check";
import { expect, test } from "vitest";
import { shop } from "../../support/cli.ts";
import { projectWithRaw } from "../../support/vault.ts";

const models = (subject) => Object.entries(subject.files()).filter(([path]) => /^models\/.*\.sql$/.test(path));
const withoutHeaders = (subject) =>
  Object.fromEntries(models(subject).map(([path, text]) => [path, text.replace(/^\{#- Generated.*\n/, "")]));

/** Generates, makes the files a person's, imports them and generates again. */
async function expectRoundTrip(subject) {
  expect(await subject.json("sql")).toMatchObject({ code: 0 });
  const before = withoutHeaders(subject);
  const configs = Object.keys(subject.files()).filter((path) => path.endsWith("dbtvault.yml"));
  subject.write({ ...before, ...Object.fromEntries(configs.map((path) => [path, null])) });
  const { left, imported } = await subject.json("import");
  expect(left).toEqual([]);
  expect((await subject.json("sql", "--overwrite")).files.map(({ action }) => action)).toEqual(
    imported.map(() => "updated"),
  );
  expect(withSortedConfig(withoutHeaders(subject))).toEqual(withSortedConfig(before));
  return imported.length;
}

/** Lifting into `defaults` may reorder the keys of `config()`, which means nothing to dbt. */
function withSortedConfig(files) {
  const sorted = (_, inside) =>
    `config(${inside
      .trim()
      .split(/,\s*(?=\w+=)/)
      .sort()
      .join(", ")})`;
  return Object.fromEntries(
    Object.entries(files).map(([path, text]) => [path, text.replace(/config\((.*?)\) \}\}\n\n/s, sorted)]),
  );
}

const word = fc.constantFrom("ID", "NO", "y", "010", "1e3", "2024-01-01", "null", "Größe", "a b", "!x: #y", "[A]", "*");
const text = fc.oneof(
  word,
  fc.string({ unit: fc.constantFrom(..."ab '\"\\\n\t#:,-}%\u2028é"), minLength: 1, maxLength: 10 }),
  fc.constantFrom(
    "{{ var('a') }}",
    "!{{ env_var('B', 'b') }}-x",
    "{% if execute %}a{% else %}b{% endif %}",
    "f({{ this }})",
  ),
);
const names = fc.oneof(text, fc.array(text, { minLength: 1, maxLength: 12 }));
const byName = (value) => fc.dictionary(word, value, { minKeys: 1, maxKeys: 4, noNullPrototype: true });
const audit = {
  source_model: fc.constant("raw"),
  src_ldts: fc.constantFrom("L", "L", "M"),
  src_source: fc.constant("S"),
};
const typed = (model_type, args, optional = {}) =>
  fc
    .record({ ...args, ...optional }, { requiredKeys: Object.keys(args) })
    .map((dbtvault_arguments) => ({ model_type, dbtvault_arguments }));
const call = fc.oneof(
  typed(
    "stage",
    { source_model: fc.constantFrom("raw", { a: "b" }) },
    {
      include_source_columns: fc.boolean(),
      derived_columns: byName(names),
      hashed_columns: byName(fc.oneof(names, fc.record({ is_hashdiff: fc.constant(true), columns: names }))),
    },
  ),
  typed("hub", { src_pk: names, src_nk: names, ...audit }, { src_extra_columns: names }),
  typed("link", { src_pk: text, src_fk: names, ...audit }),
  typed("sat", { src_pk: text, src_hashdiff: text, ...audit }, { src_payload: names, src_eff: word }),
  typed("t_link", { src_pk: text, src_fk: names, ...audit }, { src_eff: word }),
);
const config = fc.record(
  {
    materialized: fc.constantFrom("table", "incremental"),
    tags: fc.array(word, { maxLength: 2 }),
    post_hook: fc.constant("grant select on {{ this }} to desk"),
    apply_source_filter: fc.boolean(),
  },
  { requiredKeys: [] },
);
const extras = fc.record(
  {
    config,
    wrapper: fc.constantFrom(
      "{{ call }} where a = '--'",
      "with a as (\n{{ call }}\n) -- why\nselect {{ var('c') }} from a",
    ),
    options: fc.constantFrom(
      { package: "dbtvault" },
      { target_path: "models/deep" },
      { custom_macros: { hub: "my_hub" } },
    ),
  },
  { requiredKeys: [] },
);

test("a random vault comes out of import as it went in", async () => {
  const vault = fc.array(fc.tuple(call, extras), { minLength: 1, maxLength: 12, size: "max" });
  const property = fc.asyncProperty(vault, async (entries) => {
    const list = entries.map(([made, more], index) => ({ name: `m${index}`, ...made, ...more }));
    const subject = projectWithRaw({ "models/dbtvault.yml": JSON.stringify({ dbtvault: { models: list } }) });
    expect(await expectRoundTrip(subject)).toBe(list.length);
  });
  await fc.assert(property, { seed: 7, numRuns: 15 });
});

test("so does the example, with every model type", async () => {
  const example = shop().edit("dbtvault.yml", "audit: error", "audit: off");
  // A dimension or fact calls no macro, so there is nothing to import.
  example.write({ "models/star": null });
  await example.run("sql");
  expect(await expectRoundTrip(example)).toBeGreaterThan(25);
});
