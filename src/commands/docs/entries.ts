import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { SkippedEdit } from "../../syntax/yaml/edit/editor.ts";
import { MARK } from "../../syntax/yaml/edit/marks.ts";
import { field, itemsOf, textOf, type YamlNode } from "../../syntax/yaml/tree.ts";
import type { ExpectedModel } from "./expected.ts";
import { Ownership } from "./ownership.ts";
import type { SchemaEntry } from "./schema-files.ts";
import { columnName, updateEntry } from "./update-entry.ts";
import type { EntryUpdate } from "./update-tests.ts";

/** Whether `docs` wrote all of an entry, so that it may move or remove it. */
export function isWhollyOurs({ file, node }: SchemaEntry): boolean {
  return new Ownership(file.editor, node).ownsModel();
}

/** Updates an entry in its place, and tells what had to be left as it was. */
export function maintain(entry: SchemaEntry, expected: ExpectedModel, overwrite: boolean): Diagnostic[] {
  const { editor } = entry.file;
  const ownership = new Ownership(editor, entry.node);
  const update: EntryUpdate = { editor, ownership, syntax: expected.syntax, overwrite, outdated: [], unread: [] };
  updateEntry(update, entry.node, expected);
  const refusals = new Map(editor.refusals.splice(0).map((refusal) => [refusal.node, refusal]));
  return [
    ...[...refusals.values()].map((refusal) => refused(entry, refusal)),
    ...update.outdated.map((test) => outdatedTest(entry, test)),
    ...update.unread.slice(0, 1).map((list) => unreadTests(entry, list)),
  ];
}

/** Takes what `docs` wrote out of the entry of a model that is gone. */
export function retire(entry: SchemaEntry): Diagnostic[] {
  const { file, node, name } = entry;
  if (isWhollyOurs(entry)) {
    file.remove(node);
    return [];
  }
  const syntax = { testsKey: "data_tests", nestsArguments: true } as const;
  const problems = maintain(entry, { name, columns: [], complete: true, tests: [], syntax }, false);
  const nameNode = field(node, "name");
  if (!nameNode || !file.editor.isMarked(nameNode)) return problems;
  const message = `The model ${name} no longer exists, but its entry was kept because you have edited it. dbt will warn about it.`;
  const hint = "Delete the entry, or move what you wrote to the model that replaced it.";
  return [diagnostic("outdated-entry", message, locate(entry, nameNode), hint)];
}

/** For an entry that moves to another file: keeps the columns and types that an earlier catalog gave it. */
export function withRecordedColumns(expected: ExpectedModel, { node }: SchemaEntry): ExpectedModel {
  const recorded = new Map(
    itemsOf(field(node, "columns")).map((column) => {
      const [name, type] = [columnName(column), textOf(field(column, "data_type"))];
      return [columnId(name), { name, type, quote: field(column, "quote") !== undefined, tests: [] }];
    }),
  );
  const columns = expected.columns.map((column) => {
    const type = column.type ?? recorded.get(columnId(column.name))?.type;
    recorded.delete(columnId(column.name));
    return { ...column, type };
  });
  return { ...expected, columns: expected.complete ? columns : [...columns, ...recorded.values()] };
}

export function versioned(entry: SchemaEntry, model: string): Diagnostic {
  const message = `${model} gets no columns or tests, since those of the entry ${entry.name} would apply to all of its versions.`;
  const hint = 'Describe this version by hand under "versions", and use --select to exclude the model from docs.';
  return diagnostic("entry-not-updated", message, locate(entry, entry.node), hint);
}

export function describedTwice(entry: SchemaEntry, first: SchemaEntry): Diagnostic {
  const { file, line } = locate(first, first.node);
  const message = `${entry.name} is also described at ${file}:${line}, and dbt refuses a second entry.`;
  return diagnostic("described-twice", message, locate(entry, entry.node), "Merge this entry into that one.");
}

function refused(entry: SchemaEntry, { node, reason }: SkippedEdit): Diagnostic {
  const [why, hint] =
    reason === "shared"
      ? ["an alias repeats it, and a change would affect both places", "Write it in full, without the anchor or alias."]
      : ["it cannot be changed safely in this form", 'Write it with one "key: value" or "- item" on each line.'];
  const message = `This part of the entry ${entry.name} lacks a column, type or test, or is out of date. It was not changed: ${why}.`;
  return diagnostic("entry-not-updated", message, locate(entry, node), hint);
}

function outdatedTest(entry: SchemaEntry, test: YamlNode): Diagnostic {
  const message = `${entry.name} no longer needs this test, or has it twice. It was kept because you have edited it.`;
  return diagnostic("outdated-entry", message, locate(entry, test), `Delete the test, or its "${MARK}" to keep it.`);
}

function unreadTests(entry: SchemaEntry, list: YamlNode): Diagnostic {
  const message = `dbt before 1.8 does not read data_tests, so these tests of ${entry.name} never run.`;
  const hint = "Rename the key to tests, or set dbt_version to the dbt that you use.";
  return diagnostic("tests-not-read", message, locate(entry, list), hint);
}

function locate({ file }: SchemaEntry, node: YamlNode) {
  return file.source.locate(node.entryStart);
}
