import fc from "fast-check";
import { dump } from "js-yaml";
import { beforeAll, describe, expect, it } from "vitest";
import { Project, RECORDING_PACKAGE, recordingMacro } from "./support/index.ts";

const TEXTS = {
  apostrophes: "!O'Brien's",
  double_quotes: 'upper("Full Name")',
  both_quotes: `'"'''"""`,
  backslashes: String.raw`regexp_replace(a, '\d+\\n\u0041\N{DASH}', '\1')`,
  last_backslash: "C:\\",
  line_breaks: "case\n  when a then 1\r\n  else 2\rend\n\n",
  outer_spaces: "  a\t ",
  non_ascii: "!Zoë 東京 ß 🙂",
  invisible: "a\u0085b\u00a0c\u2028d\ufeffe\u007ff\u001bg",
  braces: "'{a}' || '{ {' || '}}' || '%}' || '#}' || '{'",
  comments: "a # b -- c /* d */",
  percent: "a like '%s %(b)s'",
  yaml_boolean: "no",
  yaml_null: "null",
  yaml_number: "010",
  yaml_date: "2024-13-45",
  yaml_mapping: "a: b",
  jinja_word: "none",
};

const AWKWARD = [..."{}%#\\\"'!\n\r\t :-u0x\0\u0085\u2028"];
const character = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "binary", minLength: 1, maxLength: 1 }));
const withoutJinja = fc.string({ unit: character, minLength: 1 }).filter((text) => !/\{[{%#]/.test(text));
const RANDOM = Object.fromEntries(
  fc.sample(withoutJinja, { seed: 1, numRuns: 1000 }).map((text, i) => [`C${i}`, text]),
);

/** What the user writes, and what dbt must make of it. */
const JINJA = {
  inside_text: ["!{{ var('system') }}", "!CRM"],
  default_of_var: [`!{{ var("absent", 'it\\'s') }}`, "!it's"],
  two_expressions: ["{{ var('system') }}_{{ var('system') }}", "CRM_CRM"],
  awkward_text_around: [`"a\\n" 'ü' {{ var('system') }}\n  b\\`, `"a\\n" 'ü' CRM\n  b\\`],
  outer_spaces: ["  {{ var('system') }} ", "  CRM "],
  statement: ["{% if var('system') == 'CRM' %}A{% else %}B{% endif %}", "A"],
  comment: ["A{# why #}B", "AB"],
  raw_block: ["'{% raw %}{{ kept }}{% endraw %}'", "'{{ kept }}'"],
  last_brace: ["{{ var('system') }} {", "CRM {"],
  whole_expression: ["{{ var('system') | lower }}", "crm"],
  whole_list: ["{{ var('keys') }}", ["A", "B"]],
  whole_conditional: ["{{ 'A' if var('system') == 'ERP' else 'B' }}", "B"],
  whole_with_braces: ["{{ {'a': {'b': '}}'}}['a']['b'] }}", "}}"],
};

const WRITTEN_BY_HAND = `
dbtvault:
  models:
    - name: keys
      model_type: stage
      dbtvault_arguments:
        include_source_columns: false
        source_model: { raw: "2024" }
        derived_columns:
          LAST: A
          2024: B
          "7": C
          __proto__: D
          'Größe "x"': E
          "{{ var('system') }}_ID": F
    - name: shapes
      model_type: sat
      dbtvault_arguments:
        src_pk: "{{ var('keys') }}"
        src_hashdiff: { source_column: HD, alias: "{{ var('system') }}_HD" }
        src_payload: { exclude_columns: true, columns: [on, "no", "{{ var('system') }}"] }
        src_ldts: LOADED_AT
        src_source: SOURCE
        source_model: keys
    - name: custom
      model_type: hub
      options: { custom_macros: { hub: my_hub } }
      dbtvault_arguments: { src_pk: HK, src_nk: [A, B], src_ldts: LOADED_AT, src_source: SOURCE, source_model: keys }
`;

const stage = (name, derived_columns) => ({
  name,
  model_type: "stage",
  dbtvault_arguments: { source_model: "raw", derived_columns },
});

describe("the arguments that a macro receives under real dbt", () => {
  let project: Project;
  const compiled = (model) => project.read(`target/compiled/demo/models/${model}.sql`);
  const received = (model) => JSON.parse(compiled(model));

  beforeAll(async () => {
    const written = Object.fromEntries(Object.entries(JINJA).map(([name, [text]]) => [name, text]));
    project = await Project.create({
      files: {
        ...RECORDING_PACKAGE,
        "macros/my_hub.sql": recordingMacro("my_hub"),
        "models/dbtvault.yml": WRITTEN_BY_HAND,
        "models/random/dbtvault.yml": dump({ dbtvault: { models: [stage("random", RANDOM)] } }),
        "models/text/dbtvault.yml": dump({ dbtvault: { models: [stage("plain", TEXTS), stage("jinja", written)] } }),
      },
    });
    await project.gen("sql");
    await project.dbt("--warn-error", "compile", "--vars", "{system: CRM, keys: [A, B]}");
  });

  it.each(Object.entries(TEXTS))("keep text as it is: %s", (name, text) => {
    expect(received("text/plain").derived_columns[name]).toBe(text);
  });

  it("keep any text without Jinja as it is", () => {
    expect(received("random/random").derived_columns).toEqual(RANDOM);
  });

  it.each(Object.entries(JINJA))("have their Jinja rendered by dbt: %s", (name, [, rendered]) => {
    expect(received("text/jinja").derived_columns[name]).toEqual(rendered);
  });

  it("keep keys, and their order", () => {
    // As text, since JSON.parse moves keys that look like integers to the front.
    expect(compiled("keys")).toContain(
      String.raw`{"LAST": "A", "2024": "B", "7": "C", "__proto__": "D", "Gr\u00f6\u00dfe \"x\"": "E", "CRM_ID": "F"}`,
    );
  });

  it("keep their types and shapes, and an absent one stays absent", () => {
    expect(received("keys")).toMatchObject({ include_source_columns: false, source_model: { raw: "2024" } });
    expect(received("shapes")).toEqual({
      src_pk: ["A", "B"],
      src_hashdiff: { source_column: "HD", alias: "CRM_HD" },
      src_payload: { exclude_columns: true, columns: ["on", "no", "CRM"] },
      src_ldts: "LOADED_AT",
      src_source: "SOURCE",
      source_model: "keys",
    });
  });

  it("include the absent ones, as none, for a custom macro", () => {
    expect(received("custom")).toEqual({
      src_pk: "HK",
      src_nk: ["A", "B"],
      src_extra_columns: null,
      src_ldts: "LOADED_AT",
      src_source: "SOURCE",
      source_model: "keys",
    });
  });
});
