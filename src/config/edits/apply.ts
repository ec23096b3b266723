import { groupBy } from "../../base/collections.ts";
import type { Result } from "../../base/diagnostics/diagnostic.ts";
import type { Encoding } from "../../base/encoding.ts";
import { readText } from "../../dbt/read-text.ts";
import { Editor } from "../../syntax/yaml/edit/editor.ts";
import type { ConfigEdit, RefusedEdit } from "./edit.ts";
import { FileEdits } from "./file.ts";
import { refusalMessage } from "./obstacles.ts";

/** A config with its edits, in the form of a plan's file. */
export interface EditedFile {
  kind: "shared";
  path: string;
  text: string;
  encoding: Encoding;
}

/** The files that change, with every edit made that is not refused. `unsaved` holds texts that stand in for files. */
export function applyEdits(
  root: string,
  edits: readonly ConfigEdit[],
  unsaved?: ReadonlyMap<string, string>,
): { files: EditedFile[]; refused: RefusedEdit[] } {
  const files: EditedFile[] = [];
  const refused: RefusedEdit[] = [];
  for (const [path, group] of groupBy(edits, ({ at }) => at.file)) {
    const { value: saved, diagnostics } = readText(root, path);
    const before = unsaved?.get(path) ?? saved?.text ?? "";
    const editor = diagnostics.length === 0 ? Editor.open(path, before) : undefined;
    if (!editor) {
      for (const edit of group) refused.push({ edit, obstacle: "layout", at: edit.at });
      continue;
    }
    const file = new FileEdits(path, editor);
    for (const edit of group) file.apply(edit);
    const text = endedAs(before, file.finish());
    for (const refusal of file.refused) refused.push(refusal);
    if (text !== before) files.push({ kind: "shared", path, text, encoding: saved?.encoding ?? "utf-8" });
  }
  return { files, refused };
}

/** All of the edits or none, with a message for each that is refused. */
export function editedFiles(
  root: string,
  edits: readonly ConfigEdit[],
  unsaved?: ReadonlyMap<string, string>,
): Result<EditedFile[]> {
  const { files, refused } = applyEdits(root, edits, unsaved);
  return refused.length > 0 ? { diagnostics: refused.map(refusalMessage) } : { value: files, diagnostics: [] };
}

/** The editor ends a file with a line break. One that had none gets none, unless its last line has changed. */
function endedAs(before: string, after: string): string {
  const lastLine = before.slice(Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1);
  const unended = after.slice(0, after.endsWith("\r\n") ? -2 : -1);
  return lastLine !== "" && unended.endsWith(lastLine) ? unended : after;
}
