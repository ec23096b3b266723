import { describe, expect, test } from "vitest";
import { derived, hub, importOne, projectFile, REST, withPackage } from "./support.ts";

const VARS = projectFile(`vars: { word: LOADED_AT, quoted: "'a'", pair: "A, B" }`);

describe("a value", () => {
  test.each([
    [String.raw`'a\tb\x41\u00e9\d\'' "c"`, "a\tbAé\\d'c"],
    [`("A" ~ 1 ~ true) + "B"`, "A1TrueB"],
    [`missing | default("HK")`, "HK"],
    [`{"a": {"b": "HK"}}["a"].b`, "HK"],
    [`var("a") if target.name == "prod" else ["B"][0]`, `{{ var("a") if target.name == "prod" else ["B"][0] }}`],
    [`var("a") ~ ""`, `{{ var("a") | string }}`],
    [`"{{ kept }}"`, "{{ '{{' }} kept }}"],
  ])("%s", async (expression, expected) => {
    expect((await importOne(hub(expression))).args.src_pk).toBe(expected);
  });

  test("takes the place of its variable inside what stays Jinja", async () => {
    const { args } = await importOne(`{% set a = var("a") or "x" %}{% set b = ["B"] %}${hub("b + [a | upper]")}`);
    expect(args.src_pk).toEqual(["B", `{{ (var("a") or "x") | upper }}`]);
  });

  test("is the one that the variable has at the call", async () => {
    expect((await importOne(`{% set k = "A" %}{% set k = k ~ "B" %}${hub("k")}{% set k = "C" %}`)).args.src_pk).toBe(
      "AB",
    );
  });

  test("that switches an argument off stays", async () => {
    const stage = await importOne(`{{ automate_dv.stage(include_source_columns=unset, source_model="raw") }}`);
    expect(stage.args.include_source_columns).toBe("{{ undefined }}");
    const other = await importOne(
      `{{ datavault4dbt.stage(include_source_columns=none, source_model="raw", ldts="L", rsrc="R") }}`,
    );
    expect(other.args.include_source_columns).toBe("{{ none }}");
  });
});

describe("a YAML block", () => {
  test.each([
    ["A: y", { A: "y" }],
    ["A: 1e3", { A: "1e3" }],
    ["A: 09", { A: "09" }],
    ["A: 010", { A: '{{ fromyaml("010") }}' }],
    ["A: 2024-01-31", { A: '{{ fromyaml("2024-01-31") }}' }],
    ["A: {{ var('word') }}", { A: "{{ var('word') }}" }],
    ["A: {{ var('quoted') }}", { A: "{{ fromyaml(var('quoted') | string) }}" }],
    [`A: "{{ env_var('X') }}"`, { A: "{{ env_var('X') }}" }],
    [`A: "{% if execute %}B{% else %}C{% endif %}"`, { A: "{% if execute %}B{% else %}C{% endif %}" }],
    ["A: |\n  one\n  two\nB: C", { A: "one\ntwo\n", B: "C" }],
  ])("%j is read as PyYAML reads it", async (yaml, expected) => {
    expect((await importOne(derived(yaml), VARS)).args.derived_columns).toEqual(expected);
  });

  test("has Python's order of repeated and merged keys", async () => {
    const { args } = await importOne(
      derived("A: one", "<<: [{ B: first, A: no }, { C: c, B: second }]", "D: d", "A: two"),
    );
    expect(Object.entries(args.derived_columns).join(" ")).toBe("C,c B,first A,two D,d");
  });

  test("may have Windows line endings", async () => {
    const { args } = await importOne(derived("A: >-", "  one", "  two").replaceAll("\n", "\r\n"));
    expect(args.derived_columns).toEqual({ A: "one two" });
  });
});

describe("positional arguments", () => {
  const old = `{{ dbtvault.hub("HK", "ID", "LDTS", "RSRC", "raw") }}`;

  test.each([
    ["0.8.3", withPackage("dbtvault", "0.8.3")],
    ["unknown", { dbt_packages: null }],
  ])("lack src_extra_columns in version %s", async (_, files) => {
    expect((await importOne(old, files)).args).toEqual({
      source_model: "raw",
      src_pk: "HK",
      src_nk: "ID",
      src_ldts: "LDTS",
      src_source: "RSRC",
    });
  });

  test("are not guessed", async () => {
    expect((await importOne(old, withPackage("dbtvault", "0.9.0"))).left.reason).toContain("source_model is missing");
    const stage = `{{ dbtvault.stage(true, "raw", none, none, {"R": "X"}) }}`;
    expect((await importOne(stage, { dbt_packages: null })).left.reason).toContain("not certain which arguments");
  });
});

test("a PIT keeps the name that its version has for stage_tables_ldts", async () => {
  const satellites = `{"raw": {"pk": {"PK": "HK"}, "ldts": {"LDTS": "L"}}}`;
  const pit = `{{ dbtvault.pit(src_pk="HK", as_of_dates_table="raw", satellites=${satellites}, stage_tables={"raw": "L"}, src_ldts="L", source_model="raw") }}`;
  const { args, subject } = await importOne(pit, withPackage("dbtvault", "0.8.3"));
  expect(args.stage_tables_ldts).toEqual({ raw: "L" });
  await subject.run("sql", "--overwrite");
  expect(subject.read("models/m.sql")).toContain('stage_tables={"raw": "L"}');
});

test("only a var that carries one model's argument is replaced by its value", async () => {
  const files = projectFile("vars: { both: X }\nmodels: { demo: { m: { vars: { key: [A, B], both: Y, read: Z } } } }");
  const call = `{{ automate_dv.hub(var("key"), var("both"), none, var("read"), var("other", "R"), "raw") }} where {{ var("read") }}`;
  expect((await importOne(call, files)).args).toEqual({
    source_model: "raw",
    src_pk: ["A", "B"],
    src_nk: '{{ var("both") }}',
    src_ldts: '{{ var("read") }}',
    src_source: '{{ var("other", "R") }}',
  });
});

test("a custom macro is known by its arguments", async () => {
  const { defaults, entry } = await importOne(`{{ my_hub(src_pk="HK", src_extra_columns=none, ${REST}) }}`);
  expect([defaults, entry.model_type]).toEqual([{ custom_macros: { hub: "my_hub" } }, "hub"]);
});

test.each([
  [`{% set unused = ref("raw") %}${hub()}`, `{% set unused = ref("raw") %}{{ call }}`],
  [`{% do log("Hi") %}${hub()}`, `{% do log("Hi") %}{{ call }}`],
  [`{% set text = "Hi" %}{% do log(text) %}{{ log("a" ~ text) }}${hub()}`, undefined],
  [`{% set a = "A" %}{% do log(run_query(a)) %}${hub()}`, `{% do log(run_query("A")) %}{{ call }}`],
  [`{% do log("A") %} {% set a = 1 %}{%- do log("B") %}${hub()}`, `{% do log("A") %} {% do log("B") %}{{ call }}`],
  [`${hub()} where a = '{% raw %}{{ call }}{% endraw %}  --'`, `{{ call }} where a = '{{ '{{' }} call }}  --'`],
  [`/* one */ ${hub()} -- two`, undefined],
])("%s keeps what stands around the call", async (sql, wrapper) => {
  const { entry } = await importOne(sql);
  expect([entry.name, entry.wrapper]).toEqual(["m", wrapper]);
});

test.each([
  [`\n{% if true %}${hub()}`, 2, "its Jinja is broken: this if has no endif"],
  [`${hub()}\n{# open`, 2, "this {# is never closed"],
  [hub(`"HK`), 1, "its Jinja is broken"],
  [`${hub()}\nunion all\n${hub()}`, 3, "more than one vault macro"],
  [`{% if execute %}\n${hub()}{% endif %}`, 2, "call is inside other Jinja"],
  [`/* ${hub()} */ select 1`, 1, "is inside a comment"],
  [`${hub()}\n{% if execute %}{{ config(schema="a") }}{% endif %}`, 2, "config is set inside other Jinja"],
  [`{% set k = ["A"] %}\n{% do k.append("B") %}${hub("k")}`, 2, "changes a value in place"],
  [`{% set k = "A" %}\n{% if execute %}{% set k = "B" %}{% endif %}${hub("k")}`, 2, "the value of k"],
  [`{% set t = modules.datetime.datetime.now() %}\n${hub("[t, t]")}`, 2, "the value of t"],
  [`{% set k = {"a": "HK", "b": ref("raw")} %}${hub("k.a")}`, 1, `would no longer call ref("raw")`],
  [derived("{% for n in var('names') %}", "{{ n }}: X", "{% endfor %}"), 5, "structure of its YAML depends on Jinja"],
  [derived("A: [{{ var('pair') }}]"), 3, "structure of its YAML depends on Jinja"],
  [derived("A: '{{ var(\"quoted\") }}'"), 3, "structure of its YAML depends on Jinja"],
  [derived("A: !CRM"), 2, "reads !CRM as a tag"],
  [derived("NO: A"), 2, "does not read the key NO as text"],
  [derived("A: 5"), 3, 'derived_columns.A would be "5" instead of 5'],
  [hub(`a${"+a".repeat(5000)}`), 1, "nests too deeply"],
  [`${"{% set a = [a] %}".repeat(5000)}${hub("a")}`, 1, "nests too deeply"],
  [`${hub()}\0`, 1, "is not a text file"],
  [hub("[".repeat(5000)), 1, "nests too deeply"],
  [`{% set a = "ab" %}${"{% set a = [a, a] %}".repeat(60)}${hub("a")}`, 1, "more than 4 MB"],
])("%#: a model is left, with its line and reason", async (sql, line, reason) => {
  const { left, result } = await importOne(sql, VARS);
  expect(left).toEqual({ name: "m", path: "models/m.sql", line, reason: expect.stringContaining(reason) });
  expect([result.code, result.files]).toEqual([0, []]);
});
