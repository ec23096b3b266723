import type { TestSyntax } from "../../dbt/dbt-version.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";
import type { Editor } from "../../syntax/yaml/edit/editor.ts";
import { field, itemsOf, textOf, type YamlNode } from "../../syntax/yaml/tree.ts";
import type { DataTest } from "./data-tests.ts";
import { testBody, testDraft, testsDraft } from "./drafts.ts";
import { type Ownership, TESTS_KEYS } from "./ownership.ts";
import { type WrittenTest, writtenTest } from "./test-identity.ts";

/** One model's entry while it is brought up to date. */
export interface EntryUpdate {
  editor: Editor;
  ownership: Ownership;
  syntax: TestSyntax;
  overwrite: boolean;
  /** Marked tests that no longer hold, but stay since a person has added to them. */
  outdated: YamlNode[];
  /** Lists of tests under a key that this dbt does not read. */
  unread: YamlNode[];
}

/** The tests of a model or a column, under either key. */
export function writtenTests(entry: YamlNode): WrittenTest[] {
  return TESTS_KEYS.flatMap((key) => itemsOf(field(entry, key))).map(writtenTest);
}

/** Updates the marked tests of a model or column. An expected test is left out if `others` or a person's test covers it. */
export function updateTests(
  update: EntryUpdate,
  entry: YamlNode,
  expected: readonly DataTest[],
  others: readonly WrittenTest[] = [],
): void {
  const { editor, ownership, syntax } = update;
  const list = field(entry, syntax.testsKey) ?? field(entry, "tests") ?? field(entry, "data_tests");
  if (!list && expected.length === 0) return;
  const isOurs = ({ node }: WrittenTest) => node.parent === list && ownership.isMarkedTest(node);
  const written = writtenTests(entry);
  const ours = written.filter(isOurs);
  const theirs = new Set([...others, ...written].filter((test) => !isOurs(test)).map(({ id }) => id));
  const wanted = expected.filter(({ id }) => !theirs.has(id));
  const { add, remove } = updateMarked(update, ours, wanted);
  if (!list) {
    editor.change(entry, { add: testsDraft(add, syntax, !ownership.markedModel) });
    return;
  }
  const dropsKey = ownership.ownsKey(list);
  editor.change(list, { remove, add: add.map((test) => testDraft(test, syntax)), dropsKey });
  const keepsOurs = ours.length + add.length > remove.length;
  if (list.key === syntax.testsKey || !keepsOurs) return;
  if (dropsKey) editor.renameKey(list, syntax.testsKey);
  else if (syntax.testsKey === "tests") update.unread.push(list);
}

/** Updates the marked tests that are still wanted, and tells which are left over on either side. */
function updateMarked(update: EntryUpdate, marked: readonly WrittenTest[], wanted: readonly DataTest[]) {
  const missing = new Map(wanted.map((test) => [test.id, test]));
  const remove: YamlNode[] = [];
  for (const { node, id } of marked) {
    const test = missing.get(id);
    missing.delete(id);
    if (test) updateTest(update, node, test);
    else if (update.ownership.ownsTest(node)) remove.push(node);
    else update.outdated.push(node);
  }
  return { add: [...missing.values()], remove };
}

function updateTest(update: EntryUpdate, node: YamlNode, test: DataTest): void {
  const { editor, ownership, syntax } = update;
  const [body] = node.children;
  const expected = testBody(test, syntax);
  if (body && !ownership.ownsTest(node)) updateSettings(update, body, expected);
  else if (!matches(body, { children: expected })) editor.replace(node, testDraft(test, syntax));
}

/** Updates key by key, and leaves the settings that a person has added. */
function updateSettings(update: EntryUpdate, group: YamlNode, expected: readonly Draft[]): void {
  const { editor, ownership } = update;
  const remove: YamlNode[] = [];
  for (const node of group.children) {
    const draft = expected.find(({ key }) => key === node.key);
    if (!ownership.ownsSetting(node)) {
      if (node.kind === "mapping" || draft?.children) updateSettings(update, node, draft?.children ?? []);
    } else if (!draft) remove.push(node);
    else if (!matches(node, draft)) editor.replace(node, draft);
  }
  // dbt refuses a setting that stands both under `config` and beside it.
  const lacks = (key = "") => !field(group, key) && !(group.key === "config" && field(group.parent, key));
  const beside = (draft: Draft) => draft.key === "config" && draft.children?.some(({ key = "" }) => field(group, key));
  editor.change(group, { remove, add: expected.filter((draft) => lacks(draft.key) && !beside(draft)) });
}

/** Whether a node holds what a draft would write, in whichever style. */
function matches(node: YamlNode | undefined, { value, children = [] }: Draft): boolean {
  if (Array.isArray(value)) return itemsOf(node).map(textOf).join("\n") === value.join("\n");
  if (value !== undefined) return textOf(node) === String(value);
  const sameSize = (node?.children.length ?? 0) === children.length;
  return sameSize && children.every((child) => matches(field(node, child.key ?? ""), child));
}
