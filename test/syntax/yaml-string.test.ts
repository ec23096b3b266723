import fc from "fast-check";
import { load, YAML11_SCHEMA } from "js-yaml";
import { expect, test } from "vitest";
import { keepOnlyCalls } from "../../src/syntax/jinja/write.ts";
import { yamlInline, yamlString } from "../../src/syntax/yaml/quote.ts";

test.each([
  "NO",
  "on",
  "y",
  "null",
  "~",
  "010",
  "1.10",
  "2018_06",
  "2024-01-01",
  "12:30",
  "!CRM",
  "a: b",
  "a #b",
  "=",
  "<<",
  "",
  "a ",
])("%j gets quotes", (text) => expect(yamlString(text)).toBe(`"${text}"`));

test("plain text stays plain, but for a comma inside brackets", () => {
  expect(yamlString("numeric(10,2)")).toBe("numeric(10,2)");
  expect(yamlInline(["numeric(10,2)", "Größe"])).toBe('["numeric(10,2)", Größe]');
});

test("any text reads back the same in YAML 1.1 and 1.2", () => {
  const anyText = fc.oneof(fc.string(), fc.string({ unit: "binary" }));
  const property = fc.property(anyText, (text) => {
    const yaml = `a: ${yamlString(text)}\nb: ${yamlInline([text])}\n`;
    expect(load(yaml)).toEqual({ a: text, b: [text] });
    expect(load(yaml, { schema: YAML11_SCHEMA })).toEqual({ a: text, b: [text] });
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  ['JSON such as {"a": 1}', 'JSON such as {"a": 1}'],
  ["{{ name }} and {# this", "{{ '{{' }} name }} and {{ '{#' }} this"],
  ["See {{ doc('x') }}, 5{%", "See {{ doc('x') }}, 5{{ '{%' }}"],
  ["{{ doc('x'", "{{ '{{' }} doc('x'"],
  ["{% raw %}{{ a }}{% endraw %}", "{% raw %}{{ a }}{% endraw %}"],
])("as a template, %j is %j", (text, template) => expect(keepOnlyCalls(text, ["doc"])).toBe(template));
