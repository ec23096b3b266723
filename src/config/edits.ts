// Changes to a person's YAML, as values. Applying them keeps every other byte.

import { groupBy } from "../base/collections.ts";
import type { Location } from "../base/diagnostics/diagnostic.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import type { Encoding } from "../base/encoding.ts";
import { readText } from "../dbt/read-text.ts";
import { columnId } from "../syntax/sql/names.ts";
import type { Draft } from "../syntax/yaml/edit/draft.ts";
import { Editor } from "../syntax/yaml/edit/editor.ts";
import { findNode, type YamlNode } from "../syntax/yaml/tree.ts";

export type ConfigEdit =
  /** `at` is where the model's name stands. */
  | { kind: "kept-columns"; at: Location; keep: readonly string[]; release: readonly string[] }
  | { kind: "add-run-hook" | "remove-run-hook"; at: Location; hook: string };

export interface EditedFile {
  path: string;
  text: string;
  encoding: Encoding;
}

/** `refused` has the edits that would reach further than meant, as through an anchor or an include. */
export function applyEdits(root: string, edits: readonly ConfigEdit[]): { files: EditedFile[]; refused: ConfigEdit[] } {
  const files: EditedFile[] = [];
  const refused: ConfigEdit[] = [];
  for (const [path, group] of groupBy(edits, ({ at }) => at.file)) {
    const saved = readText(root, path).value;
    const editor = saved && Editor.open(path, saved.text);
    for (const edit of group) {
      const isMade = editor !== undefined && apply(editor, edit) && editor.refusals.splice(0).length === 0;
      if (!isMade) refused.push(edit);
    }
    if (editor) files.push({ path, text: editor.finish(), encoding: saved.encoding });
  }
  return { files, refused };
}

function apply(editor: Editor, edit: ConfigEdit): boolean {
  if (edit.kind === "kept-columns") return setKept(editor, edit);
  const hooks = childOf(editor.root, "on-run-start");
  if (edit.kind === "add-run-hook") return addHook(editor, hooks, edit.hook);
  if (hooks) editor.change(hooks, { remove: hooks.children.filter(({ text }) => text === edit.hook), dropsKey: true });
  return hooks?.kind === "list";
}

function childOf(node: YamlNode | undefined, key: string): YamlNode | undefined {
  return node?.children.find((child) => child.key === key);
}

function addHook(editor: Editor, hooks: YamlNode | undefined, hook: string): boolean {
  const key = "on-run-start";
  if (!hooks) editor.change(editor.root, { add: [{ key, spaced: true, children: [{ value: hook }] }] });
  else if (hooks.kind !== "scalar") editor.change(hooks, { add: [{ value: hook }] });
  else editor.replace(hooks, { key, children: [{ value: hooks.text, literal: true }, { value: hook }] });
  return true;
}

function setKept(editor: Editor, { at, keep, release }: Extract<ConfigEdit, { kind: "kept-columns" }>): boolean {
  const entry = entryAt(editor, at);
  if (!entry) return false;
  const columns = childOf(entry, "columns");
  const noteOf = (name: string) => columns?.children.find(({ key = "" }) => columnId(key) === columnId(name));
  const add = keep.filter((name) => !noteOf(name)).map((key): Draft => ({ key, value: { kept: true } }));
  if (!columns) {
    // A key of its own would hide the notes that a merge key brings.
    if (release.length > 0 || childOf(childOf(entry, "<<")?.target, "columns")) return false;
    editor.addAfter(entry, childOf(entry, "model_type"), { key: "columns", children: add });
    return true;
  }
  if (columns.kind !== "mapping" && columns.kind !== "null") return false;
  for (const note of keep.flatMap((name) => noteOf(name) ?? [])) {
    const flag = childOf(note, "kept");
    if (flag) editor.setValue(flag, true);
    else editor.change(note, { add: [{ key: "kept", value: true }] });
  }
  const remove: YamlNode[] = [];
  for (const note of release.flatMap((name) => noteOf(name) ?? [])) {
    const flag = childOf(note, "kept");
    if (note.children.length === 1 && editor.canRemove(note)) remove.push(note);
    else if (flag) editor.setValue(flag, false);
  }
  editor.change(columns, { add, remove, dropsKey: true });
  return true;
}

/** A quoted name is located at its first letter, or at its quote. */
function entryAt({ text, root }: Editor, { file, line, column = 0 }: Location): YamlNode | undefined {
  const source = new SourceText(file, text);
  const isName = ({ key, start }: YamlNode) => {
    const found = key === "name" ? source.locate(start) : undefined;
    return found !== undefined && found.line === line && Math.abs((found.column ?? 0) - column) <= 1;
  };
  return findNode(root, isName)?.parent;
}
