import type { Mapping } from "../../base/value.ts";
import type { Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { SharedFile } from "../../output/plan.ts";
import { readHeader } from "../../syntax/header.ts";
import { Editor } from "../../syntax/yaml/edit/editor.ts";
import { field } from "../../syntax/yaml/tree.ts";
import type { Conventions } from "./conventions.ts";

/**
 * The file of the project's vars, with those that a new vault should start with, and the project as it then is. They change
 * hashes, so a project that may have loaded anything is left alone. `project` has the files of an earlier draft too.
 */
export function withFirstVars(
  project: Project,
  { vault }: Workspace,
  { form, package: { name } }: Conventions,
  vars = form.firstVars(project),
): { files: SharedFile[]; project: Project } {
  const mayHaveLoaded = (file: string) => {
    const text = file.endsWith(".sql") ? (readText(project.root, file).value?.text ?? "") : "";
    return text.includes(name) || readHeader(text) !== undefined;
  };
  const isNew = Object.keys(vars).length > 0 && vault.models.length === 0 && !project.files.some(mayHaveLoaded);
  const { file: path } = project.varsBlock;
  const present = isNew ? readText(project.root, path).value : undefined;
  const text = present && withVars(path, present.text, vars);
  if (text === undefined) return { files: [], project };
  const files: SharedFile[] = [{ kind: "shared", path, text, encoding: present?.encoding }];
  return { files, project: { ...project, vars: { ...project.vars, ...vars } } };
}

function withVars(path: string, before: string, vars: Mapping): string | undefined {
  const editor = Editor.open(path, before);
  if (!editor) return undefined;
  const { root } = editor;
  const children = Object.entries(vars).map(([key, value]) => ({ key, value }));
  const block = field(root, "vars");
  editor.change(block ?? root, { add: block ? children : [{ key: "vars", children, spaced: true }] });
  return editor.refusals.length > 0 ? undefined : editor.finish();
}
