import { expect, test } from "vitest";
import { endsInComment, namesIn, sqlTokens } from "../../src/syntax/sql/tokens.ts";

test.each([
  ["SELECT  A -- why\n/* not */ from t", "select a from t"],
  ["select {{ref( 'a' )}}", 'select {{ ref("a") }} {# it\'s #}'],
  ["{{ config(a=1) -}}\nselect 1", "{{ config(a=1) }} select 1"],
  ["-- depends_on: {{ ref('a') }}\nselect 1", "select 1"],
  ["select '{{ f(\"'\") }}' AS A", "select '{{ f(\"'\") }}' as a"],
])("%j is the same SQL as %j", (a, b) => {
  expect(sqlTokens(a)).toEqual(sqlTokens(b));
});

test.each([
  ["{% set p %}A-B{% endset %}select '{{ p }}'", "{% set p %}A - B{% endset %}select '{{ p }}'"],
  ["{% set p %}a -- x{% endset %}", "{% set p %}a -- y{% endset %}"],
  ["select a{{ n }}", "select a {{ n }}"],
  ["select 'a {{ n }}'", "select 'a {{- n }}'"],
  ["-- {% set n = 1 %}\nselect {{ n }}", "-- {% set n = 2 %}\nselect {{ n }}"],
  ["select {{ f('}} A') }}", "select {{ f('}} a') }}"],
  ["select 1 // it's\n, 'A'", "select 1 // it's\n, 'a'"],
  ["select $t$A$t$", "select $t$a$t$"],
])("%j is other SQL than %j", (a, b) => {
  expect(sqlTokens(a)).not.toEqual(sqlTokens(b));
});

test("an expression's columns are not its comments, strings, types or functions", () => {
  const sql = `coalesce(A, "b c", date '2020-01-01') /* D */ || cast(t.E as text) || 'it''s F' -- G`;
  expect(namesIn(sql)).toEqual(["A", '"b c"', "E"]);
});

test("two dashes end SQL in a comment only outside strings, names, Jinja and other comments", () => {
  const texts = ["a -- b", "'--'", "`--`", "{{ '--' }}", "/* -- */ a", "-- a\nb", "/* it's */ a -- it's"];
  expect(texts.filter(endsInComment)).toEqual(["a -- b", "/* it's */ a -- it's"]);
});
