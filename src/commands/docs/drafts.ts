import type { TestSyntax } from "../../dbt/dbt-version.ts";
import type { Draft, DraftValue } from "../../syntax/yaml/edit/draft.ts";
import type { DataTest } from "./data-tests.ts";
import type { ExpectedColumn, ExpectedModel } from "./expected.ts";

export function modelDraft({ name, description, columns, tests, syntax }: ExpectedModel): Draft {
  const columnDrafts = columns.map((column) => columnDraft(column, syntax, false));
  return {
    children: [
      ...pair("name", name, true),
      ...pair("description", description, true),
      ...testsDraft(tests, syntax, false),
      ...parent("columns", columnDrafts),
    ],
  };
}

/** `marked` is for a column of a person's model. A marked model's mark covers its columns' names and types. */
export function columnDraft(column: ExpectedColumn, syntax: TestSyntax, marked: boolean): Draft {
  return {
    children: [
      ...pair("name", column.name, marked),
      ...pair("quote", column.quote || undefined, true),
      ...pair("data_type", column.type, marked),
      ...pair("description", column.description, true),
      ...testsDraft(column.tests, syntax, marked),
    ],
  };
}

/** The `data_tests` key with these tests, or nothing where there are none. */
export function testsDraft(tests: readonly DataTest[], syntax: TestSyntax, marked: boolean): Draft[] {
  const drafts = tests.map((test) => testDraft(test, syntax));
  return parent(syntax.testsKey, drafts, marked);
}

export function testDraft(test: DataTest, syntax: TestSyntax): Draft {
  const body = testBody(test, syntax);
  return body.length > 0 ? { children: parent(test.name, body, true) } : { value: test.name, marked: true };
}

/** `where` and `meta` are marked separately, so that they differ from ones that a person adds to a marked test. */
export function testBody(test: DataTest, syntax: TestSyntax): Draft[] {
  const values = Object.entries(test.arguments ?? {}).flatMap(([key, value]) => pair(key, value, false));
  const meta = parent("meta", pair("ignore_in_erd", test.hiddenFromErd ? "1" : undefined, true));
  return [
    ...(syntax.nestsArguments ? parent("arguments", values) : values),
    ...parent("config", [...pair("where", test.where, true), ...meta]),
  ];
}

function pair(key: string, value: DraftValue | undefined, marked: boolean): Draft[] {
  return value === undefined ? [] : [{ key, value, marked }];
}

function parent(key: string, children: readonly Draft[], marked = false): Draft[] {
  return children.length > 0 ? [{ key, children, marked }] : [];
}
