import type { TestSyntax } from "../../dbt/dbt-version.ts";
import type { Draft, DraftValue } from "../../syntax/yaml/edit/draft.ts";
import type { DataTest } from "./data-tests.ts";
import type { ExpectedColumn, ExpectedModel } from "./expected.ts";

export function modelDraft({ name, description, columns, tests, dialect }: ExpectedModel): Draft {
  const columnDrafts = columns.map((column) => columnDraft(column, dialect, false));
  return {
    children: [
      ...pair("name", name, true),
      ...pair("description", description, true),
      ...testsDraft(tests, dialect, false),
      ...parent("columns", columnDrafts),
    ],
  };
}

/** `marked` is for a column of a person's model. A marked model's mark covers its columns' names and types. */
export function columnDraft(column: ExpectedColumn, dialect: TestSyntax, marked: boolean): Draft {
  return {
    children: [
      ...pair("name", column.name, marked),
      ...pair("quote", column.quote || undefined, true),
      ...pair("data_type", column.type, marked),
      ...pair("description", column.description, true),
      ...testsDraft(column.tests, dialect, marked),
    ],
  };
}

/** The `data_tests` key with these tests, or nothing where there are none. */
export function testsDraft(tests: readonly DataTest[], dialect: TestSyntax, marked: boolean): Draft[] {
  const drafts = tests.map((test) => testDraft(test, dialect));
  return parent(dialect.testsKey, drafts, marked);
}

export function testDraft(test: DataTest, dialect: TestSyntax): Draft {
  const body = testBody(test, dialect);
  return body.length > 0 ? { children: parent(test.name, body, true) } : { value: test.name, marked: true };
}

/** Settings have marks of their own, which tell them from the `where` or `meta` that a person gives a marked test. */
export function testBody(test: DataTest, dialect: TestSyntax): Draft[] {
  const values = Object.entries(test.arguments ?? {}).flatMap(([key, value]) => pair(key, value, false));
  const meta = parent("meta", pair("ignore_in_erd", test.hiddenFromErd ? "1" : undefined, true));
  return [
    ...(dialect.nestsArguments ? parent("arguments", values) : values),
    ...parent("config", [...pair("where", test.where, true), ...meta]),
  ];
}

function pair(key: string, value: DraftValue | undefined, marked: boolean): Draft[] {
  return value === undefined ? [] : [{ key, value, marked }];
}

function parent(key: string, children: readonly Draft[], marked = false): Draft[] {
  return children.length > 0 ? [{ key, children, marked }] : [];
}
