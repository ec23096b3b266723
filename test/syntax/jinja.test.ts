import { expect, test } from "vitest";
import { withEnvVars } from "../../src/dbt/env-var.ts";
import { renderTemplate } from "../../src/output/template.ts";
import { blocksIn, callsOf } from "../../src/syntax/jinja/search.ts";

test("a macro in a comment or a raw block is none, and a broken one hides no other", () => {
  const text = `{# {% macro a() %} #}{% raw %}{% macro b() %}{% endraw %}
    {% macro c(x=?) %}{% endmacro %}{%- macro d() -%}{{ "{% endmacro %}" }}{%- endmacro %} after`;
  const blocks = blocksIn("macro", text);
  expect(blocks.map(({ name }) => name)).toEqual(["c", "d"]);
  expect(text.slice(blocks[1].end)).toBe(" after");
});

test("calls are found in every kind of tag, and not in text", () => {
  const text = "var(0) {% macro m(a=var(1)) %}{% with b = var(2) %}{% call(x) f(var(3)) %}{{ 'var(4)' }}";
  expect(callsOf("var", text).map(({ parts }) => parts[1].value)).toEqual([1, 2, 3]);
});

test("env_var is filled in only where Jinja would call it", () => {
  const text = `{{ env_var('A') }} {{ env_var("B", default='it\\'s') }} {{ env_var('C') }} {# {{ env_var('A') }} #}`;
  expect(withEnvVars(text, { A: "a" })).toBe("a it's {{ env_var('C') }} {# {{ env_var('A') }} #}");
});

test("a name that a built-in template is not given is an error", () => {
  expect(() => renderTemplate("model/call", { arguments: [] })).toThrow("There is no variable macro");
});
