import { groupBy } from "../../base/collections.ts";
import { columnId, isQuotedName } from "../../syntax/sql/names.ts";
import type { DraftValue } from "../../syntax/yaml/edit/draft.ts";
import { field, itemsOf, textOf, type YamlNode } from "../../syntax/yaml/tree.ts";
import { columnDraft } from "./drafts.ts";
import type { ExpectedColumn, ExpectedModel } from "./expected.ts";
import type { WrittenTest } from "./test-identity.ts";
import { type EntryUpdate, updateTests, writtenTests } from "./update-tests.ts";

/** Brings a model's entry up to date: adds what it lacks, and changes or removes only what is marked. */
export function updateEntry(update: EntryUpdate, entry: YamlNode, expected: ExpectedModel): void {
  updateValue(update, entry, "description", expected.description);
  updateTests(update, entry, expected.tests);
  updateColumns(update, entry, expected);
}

export function columnName(column: YamlNode): string {
  return textOf(field(column, "name")) ?? "";
}

function updateColumns(update: EntryUpdate, model: YamlNode, expected: ExpectedModel): void {
  const { editor, ownership, syntax } = update;
  const list = field(model, "columns");
  const written = groupBy(itemsOf(list), (column) => columnId(columnName(column)));
  const onModel = groupBy(writtenTests(model), ({ column }) => column);
  const marked = !ownership.markedModel;

  const add = expected.columns.flatMap((column) => {
    const id = columnId(column.name);
    const others = onModel.get(id) ?? [];
    const entries = written.get(id);
    written.delete(id);
    if (entries) {
      updateColumn(update, entries, column, others);
      return [];
    }
    const tests = column.tests.filter((test) => !others.some((other) => other.id === test.id));
    return [columnDraft({ ...column, tests }, syntax, marked)];
  });

  const remove: YamlNode[] = [];
  for (const column of [...written.values()].flat()) {
    if (expected.complete && ownership.ownsColumn(column)) remove.push(column);
    else retireColumn(update, column, expected.complete);
  }
  if (list) editor.change(list, { remove, add, dropsKey: ownership.ownsKey(list) });
  else if (add.length > 0) editor.change(model, { add: [{ key: "columns", children: add, marked }] });
}

/** Of a column that is listed twice, dbt takes the properties of the last entry and the tests of both. */
function updateColumn(
  update: EntryUpdate,
  entries: readonly YamlNode[],
  expected: ExpectedColumn,
  onModel: readonly WrittenTest[],
): void {
  const entry = entries.at(-1);
  if (!entry) return;
  updateQuote(update, entry, expected);
  if (expected.type !== undefined) updateValue(update, entry, "data_type", expected.type);
  updateValue(update, entry, "description", expected.description);
  updateTests(update, entry, expected.tests, [...onModel, ...entries.slice(0, -1).flatMap(writtenTests)]);
}

/** For a column that stays because a person has edited it, or because the table may still have it. */
function retireColumn(update: EntryUpdate, entry: YamlNode, isGone: boolean): void {
  // A type without a mark of its own may be the person's, like the column.
  const marked = [field(entry, "data_type"), field(entry, "quote")]
    .filter((node) => node !== undefined)
    .filter((node) => update.editor.isMarked(node));
  if (isGone) update.editor.change(entry, { remove: marked });
  updateValue(update, entry, "description", undefined);
  updateTests(update, entry, []);
}

/** In quotes the letter case counts, so only a name in the right case gets them. */
function updateQuote(update: EntryUpdate, entry: YamlNode, { name, quote }: ExpectedColumn): void {
  const { editor, ownership } = update;
  const nameNode = field(entry, "name");
  const written = columnName(entry);
  const ownsName = ownership.markedModel || editor.isMarked(nameNode);
  const renames = quote && ownsName && written !== name && !isQuotedName(written);
  if (nameNode && renames) editor.setValue(nameNode, name);
  const node = field(entry, "quote");
  if (!node && quote && (renames || written === name)) addValue(update, entry, "quote", true);
  else if (node && !quote && ownership.ownsValue(node)) {
    editor.change(entry, { remove: [node] });
  }
}

function updateValue(update: EntryUpdate, entry: YamlNode, key: string, value: string | undefined): void {
  const { editor, ownership, overwrite } = update;
  const node = field(entry, key);
  if (!node) {
    if (value !== undefined) addValue(update, entry, key, value);
  } else if (value === undefined) {
    if (ownership.ownsValue(node)) editor.change(entry, { remove: [node] });
  } else if (textOf(node) !== value) {
    const isOurs = ownership.ownsValue(node);
    if (isOurs || overwrite) editor.setValue(node, value, !isOurs);
  }
}

function addValue({ editor, ownership }: EntryUpdate, entry: YamlNode, key: string, value: DraftValue): void {
  const marked = key !== "data_type" || !ownership.markedModel;
  editor.addAfter(entry, field(entry, "name"), { key, value, marked });
}
