import { referredModel } from "../../syntax/jinja/expression.ts";
import { callsOf, hasJinja } from "../../syntax/jinja/search.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { field, itemsOf, resolved, textOf, type YamlNode } from "../../syntax/yaml/tree.ts";
import { GRAIN_TEST } from "./own-tests.ts";

/** A test as a file has it. */
export interface WrittenTest {
  node: YamlNode;
  /** Comparable with `DataTest.id`. */
  id: string;
  /** The `columnId` of its `column_name`, by which a test of the model can test one column. */
  column?: string;
}

/** The tests that say that several columns are unique together, with the argument that lists them. */
const COMBINATIONS = new Map([
  [GRAIN_TEST, "combination_of_columns"],
  ["unique_combination_of_columns", "combination_of_columns"],
  ["expect_compound_columns_to_be_unique", "column_list"],
]);

export function combinationId(columns: readonly string[]): string {
  return `combination ${JSON.stringify(columns.map(columnId).sort())}`;
}

export function relationshipId(parent: string, parentColumn: string): string {
  return `relationships ${JSON.stringify([parent, columnId(parentColumn)])}`;
}

/** Reads a test in any of dbt's spellings: a bare name, a name with a body, or a body with `test_name`. */
export function writtenTest(node: YamlNode): WrittenTest {
  const named = field(node, "test_name");
  const body = named ? node : resolved(node).children[0];
  const name = (textOf(named ?? node) ?? body?.key ?? "").replace(/^dbt\./, "");
  const argument = (key: string) => field(field(body, "arguments"), key) ?? field(body, key);
  const column = textOf(argument("column_name"));
  return { node, id: identify(name, argument), column: column && columnId(column) };
}

function identify(name: string, argument: (key: string) => YamlNode | undefined): string {
  if (name === "relationships") {
    const to = textOf(argument("to")) ?? "";
    const [ref] = callsOf("ref", hasJinja(to) ? to : `{{ ${to} }}`);
    return relationshipId((ref && referredModel(ref)) ?? to, textOf(argument("field")) ?? "");
  }
  const list = COMBINATIONS.get(name.slice(name.indexOf(".") + 1));
  return list ? combinationId(itemsOf(argument(list)).map((column) => textOf(column) ?? "")) : name;
}
