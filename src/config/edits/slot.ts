// An entry as the edits so far have left it. Its text changes once, at the end, so that edits of one value add up.

import { isMapping, mappingOf, type Value } from "../../base/value.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";
import type { Editor } from "../../syntax/yaml/edit/editor.ts";
import { columnOf, nextLine } from "../../syntax/yaml/edit/lines.ts";
import { yamlString } from "../../syntax/yaml/quote.ts";
import type { YamlNode } from "../../syntax/yaml/tree.ts";
import { draftOf, ENTRY_INDENT } from "../drafts.ts";

export interface Slot {
  key?: string;
  /** Where it is written. Absent for a new one. */
  node?: YamlNode;
  /** Absent until an edit looks inside. */
  content?: Content;
  /** Whether the content takes the place of all that is written. */
  isRewritten?: boolean;
}

export type Content = { kind: "scalar"; value: Value } | Collection;

export interface Collection {
  kind: "list" | "mapping";
  children: Slot[];
}

export function contentOf(value: Value): Content {
  if (Array.isArray(value)) return { kind: "list", children: value.map((item) => ({ content: contentOf(item) })) };
  if (!isMapping(value)) return { kind: "scalar", value };
  return { kind: "mapping", children: Object.entries(value).map(([key, item]) => ({ key, content: contentOf(item) })) };
}

function newValue({ content }: Slot): Value {
  if (!content || content.kind === "scalar") return content?.value ?? null;
  if (content.kind === "list") return content.children.map(newValue);
  return mappingOf(new Map(content.children.map((child) => [child.key ?? "", newValue(child)])));
}

function newDraft(slot: Slot): Draft {
  return draftOf(slot.key, newValue(slot), ENTRY_INDENT);
}

/** What is new in an entry goes above its arguments, which are long. */
export function writeEntry(editor: Editor, entry: Slot): void {
  const { node, content } = entry;
  if (!node || content?.kind !== "mapping") return;
  const pairOf = (key: string) => content.children.find((child) => child.key === key)?.node;
  const above = node.style === "block" ? (pairOf("description") ?? pairOf("model_type")) : undefined;
  const added = above ? content.children.filter((child) => !child.node) : [];
  for (const child of added) editor.addAfter(node, above, newDraft(child));
  writeChildren(
    editor,
    node,
    content.children.filter((child) => !added.includes(child)),
  );
}

function write(editor: Editor, slot: Slot, node: YamlNode): void {
  const { key, content, isRewritten } = slot;
  if (key !== undefined && key !== node.key)
    editor.renameKey(node, yamlString(key, node.parent?.style === "block" ? "block" : "flow"));
  if (isRewritten) rewrite(editor, slot, node);
  else if (content && content.kind !== "scalar") writeChildren(editor, node, content.children);
}

function writeChildren(editor: Editor, collection: YamlNode, children: readonly Slot[]): void {
  const kept = new Set(children.map(({ node }) => node));
  for (const child of children) if (child.node) write(editor, child, child.node);
  const remove = collection.children.filter((node) => !kept.has(node));
  const add = children.filter(({ node }) => !node).map(newDraft);
  if (remove.length + add.length > 0) editor.changeInPlace(collection, { remove, add });
}

function rewrite(editor: Editor, slot: Slot, node: YamlNode): void {
  const draft = newDraft(slot);
  const isInBlock = node.parent?.style === "block";
  const hasLines = node.style === "block" && node.children.length > 0;
  const takesLines = draft.literal && isInBlock && slot.key === node.key && mayBecomeLines(editor, node);
  if (node.kind === "null" && isInBlock && draft.children) editor.change(node, { add: draft.children });
  else if (hasLines || takesLines) editor.replace(node, draft);
  else editor.setValue(node, newValue(slot));
}

/** The lines of a `|` scalar would take in a comment that follows further in. */
function mayBecomeLines(editor: Editor, node: YamlNode): boolean {
  const { text } = editor;
  const nextWord = /\S|$/g;
  nextWord.lastIndex = nextLine(text, node.end);
  const column = columnOf(text, nextWord.exec(text)?.index ?? text.length);
  return editor.canRemove(node) && !editor.hasComments(node) && column <= columnOf(text, node.entryStart);
}
