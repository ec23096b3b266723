import type { Mapping } from "../../base/value.ts";
import { readText } from "../../dbt/read-text.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { SharedFile } from "../../output/plan.ts";
import { Editor } from "../../syntax/yaml/edit/editor.ts";
import { field } from "../../syntax/yaml/tree.ts";
import type { Conventions } from "./conventions.ts";

/**
 * The file of the project's vars, with those that a new vault should start with. They change hashes, so a project that may have
 * loaded anything with the package is left alone, and `validate` tells what to do there.
 */
export function withFirstVars({ project, vault }: Workspace, { form, package: { name } }: Conventions): SharedFile[] {
  const vars = form.firstVars?.(project) ?? {};
  if (Object.keys(vars).length === 0 || vault.models.length > 0) return [];
  const { file: path } = project.varsBlock;
  const callsPackage = (file: string) =>
    file.endsWith(".sql") && readText(project.root, file).value?.text.includes(name);
  const present = project.files.some(callsPackage) ? undefined : readText(project.root, path).value;
  const text = present && withVars(path, present.text, vars);
  return text === undefined ? [] : [{ kind: "shared", path, text, encoding: present?.encoding }];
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
