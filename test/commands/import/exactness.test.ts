import { expect, test } from "vitest";
import { hub, importOne, REST, withPackage } from "./support.ts";

const INCREMENTAL = "config: {materialized: incremental}";

test.each([
  ["m_v1", `${INCREMENTAL}, versions: [{v: 1}]`],
  ["m_v2", `versions: [{v: 1}, {v: 2, ${INCREMENTAL}}]`],
  ["other", `${INCREMENTAL}, versions: [{v: 1, defined_in: other}]`],
  ["m", `versions: [{v: 1}, {v: 2, ${INCREMENTAL}}]`],
])("the version in %s keeps the materialization of its properties", async (file, properties) => {
  const { entry, result } = await importOne(null, {
    [`models/${file}.sql`]: hub(),
    "models/schema.yml": `models: [{name: m, ${properties}}]`,
  });
  expect(entry.config).toEqual({ materialized: null });
  expect(result.codes).not.toContain("history-not-kept");
});

test("history-not-kept sees what only a properties file says", async () => {
  const { result } = await importOne(hub(), {
    "models/schema.yml": "models: [{name: m, config: {materialized: table}}]",
  });
  expect(result.diagnostics.find(({ code }) => code === "history-not-kept").message).toContain("as table");
});

test.each([
  ["|", "{%- endset %}", "a\nb"],
  ["|+", "{%- endset %}", "a\nb"],
  [">", "{%- endset %}", "a b"],
  ["|", "{% endset %}", "a\nb\n"],
])("a last block scalar %s before %s", async (style, end, expected) => {
  const call = `{{ automate_dv.stage(source_model="raw", derived_columns=fromyaml(text)) }}`;
  const { args } = await importOne(`{% set text %}\nX: ${style}\n  a\n  b\n${end}${call}`);
  expect(args.derived_columns.X).toBe(expected);
});

test.each(["dict(src_pk='HK')", "dict({'src_pk': 'OLD'}, src_pk='HK')", "dict(**{'src_pk': 'HK'})"])(
  "** spreads %s",
  async (mapping) => {
    const { args } = await importOne(`{% set a = ${mapping} %}{{ automate_dv.hub(${REST}, **a) }}`);
    expect(args.src_pk).toBe("HK");
  },
);

test.each([
  [
    "nh_sat(parent_hashkey='hk', src_payload=['a'], source_model='raw', source_is_single_batch=true)",
    "fails from its second run",
    "Remove the argument",
  ],
  [
    "pit(tracked_entity='raw', hashkey='hk', sat_names=['raw'], snapshot_relation='raw', dimension_key='dk', pit_type='Daily PIT')",
    "as a column",
    "Put ! before",
  ],
  [
    "stage(source_model='raw', ldts='x', rsrc='!a', derived_columns={'c': {'value': '!x'}})",
    "cannot find the datatype",
    "a datatype",
  ],
])("a model that would be rewritten is told why: %s", async (call, reason, hint) => {
  const { left, result } = await importOne(`{{ datavault4dbt.${call} }}`, withPackage("datavault4dbt", "2.0.0"));
  expect(left.reason).toContain(reason);
  expect(result.diagnostics.find(({ code }) => code === "not-imported").hint).toContain(hint);
});
