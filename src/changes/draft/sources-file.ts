// The file in which a draft declares its dbt sources.
import { posix } from "node:path";
import { diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import type { Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import type { PlannedFile } from "../../output/plan.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";
import { Editor } from "../../syntax/yaml/edit/editor.ts";
import { field, itemsOf, textOf } from "../../syntax/yaml/tree.ts";
import { sourcesText } from "./config-text.ts";

const pathsIn = (folder: string) => ({
  usual: posix.join(folder, "sources.yml"),
  beside: posix.join(folder, "drafted_sources.yml"),
});

/** Where a first draft declares its sources. A `sources.yml` that already describes something is left alone. */
export function sourcesPath({ root, files }: Project, folder: string): string {
  const { usual, beside } = pathsIn(folder);
  const isInUse = files.includes(usual) && /\bname["']?\s*:/.test(readText(root, usual).value?.text ?? "");
  return isInUse ? beside : usual;
}

/** The folder's file of sources, with the new tables at the end of their source. */
export function withSources(
  project: Project,
  sources: readonly Draft[],
  folder: string,
  origin: string,
): Result<PlannedFile> {
  const { usual, beside } = pathsIn(folder);
  const path = project.files.includes(beside) ? beside : usual;
  const saved = readText(project.root, path).value;
  if (!saved) return { value: { kind: "draft", path, text: sourcesText(sources, origin) }, diagnostics: [] };
  const editor = Editor.open(path, saved.text);
  if (editor) for (const source of sources) addSource(editor, source);
  const text = editor?.finish();
  if (text !== undefined && editor?.refusals.length === 0)
    return { value: { kind: "shared", path, text, encoding: saved.encoding }, diagnostics: [] };
  const hint = "Declare them as dbt sources yourself, and run the command again.";
  return {
    diagnostics: [diagnostic("cannot-edit", `The new tables cannot be added to ${path}.`, { file: path }, hint)],
  };
}

function addSource(editor: Editor, source: Draft): void {
  const part = (key: string) => source.children?.find((child) => child.key === key);
  const list = field(editor.root, "sources");
  const namesake = itemsOf(list).find((item) => textOf(field(item, "name")) === part("name")?.value);
  const [tables, drafts = []] = [field(namesake, "tables"), part("tables")?.children];
  if (tables) editor.change(tables, { add: drafts });
  else if (namesake) editor.change(namesake, { add: [{ key: "tables", children: drafts }] });
  else if (list) editor.change(list, { add: [{ ...source, spaced: true }] });
  else editor.change(editor.root, { add: [{ key: "sources", children: [source], spaced: true }] });
}
