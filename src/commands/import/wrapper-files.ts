import { posix } from "node:path";
import { groupBy } from "../../base/collections.ts";
import { ConfigFiles } from "../../config/files.ts";
import { isInside } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import type { Original } from "../../load/hand-written/originals.ts";
import type { Meaning } from "../../load/hand-written/read-model.ts";
import { surroundings } from "../../load/hand-written/sql.ts";
import type { Workspace } from "../../load/workspace.ts";
import { CALL_TAG } from "../../syntax/sql/wrapper.ts";
import { yamlLiteral, yamlString } from "../../syntax/yaml/quote.ts";

/** A file that holds one wrapper, for entries to `!include`. */
export interface WrapperFile {
  path: string;
  /** Absent for a file that exists already. */
  text?: string;
}

const HEADING = "# The SQL around the macro call of each model that has `wrapper: !include` with this file.";
const QUOTE_COMMENT_OR_JINJA = /['"`$[\]{}#/-]/g;
const SPACES = /[ \t\n]+/g;

/**
 * The file for each model whose wrapper another one has too, or which a config includes already. Give it the models
 * that are not selected as well, so that an import of one folder at a time ends with the same files.
 */
export function wrapperFilesFor(
  originals: readonly Original<Meaning>[],
  workspace: Workspace,
): Map<Original, WrapperFile> {
  const wrapped = originals.flatMap((original) => {
    const { wrapper } = surroundings(original.reading);
    return wrapper === undefined ? [] : { original, wrapper };
  });
  const files = new Map<Original, WrapperFile>();
  if (wrapped.length === 0) return files;
  const present = includedTexts(workspace);
  const paths = unusedPaths(workspace, wrapped[0]?.original.path ?? "");
  for (const [form, group] of groupBy(wrapped, ({ wrapper }) => formOf(wrapper))) {
    const [first, second] = group;
    const file = present.get(form) ?? (first && second && { path: paths.next().value, text: fileText(first.wrapper) });
    if (file) for (const { original } of group) files.set(original, file);
  }
  return files;
}

/**
 * Equal for wrappers that differ only in white space that means nothing on any warehouse. Each has its own quotes and
 * comments, so no lexer decides that: from the first sign of one to the last, the text must be the same.
 */
function formOf(wrapper: string): string {
  const sides = wrapper
    .trim()
    .split(CALL_TAG)
    .map((side) => {
      const signs = [...side.matchAll(QUOTE_COMMENT_OR_JINJA)].map(({ index }) => index);
      const [first = side.length, end] = [signs[0], (signs.at(-1) ?? side.length) + 1];
      // A line break may end a comment.
      const after = side.slice(end).replace(SPACES, (spaces) => (spaces.includes("\n") ? "\n" : " "));
      const before = side.slice(0, first).replace(SPACES, " ").replace(/^ /, "");
      return signs.length > 0 ? [before, side.slice(first, end), after] : before.replace(/ $/, "");
    });
  return JSON.stringify(sides);
}

/** The included files that hold a single text, by its form. Their owner may have renamed or moved them. */
function includedTexts({ project, included }: Workspace): Map<string, WrapperFile> {
  const files = new ConfigFiles(project.root);
  const byForm = new Map<string, WrapperFile>();
  for (const path of included) {
    const data = files.parse(path).value?.data;
    if (typeof data === "string") byForm.set(formOf(data), { path });
  }
  return byForm;
}

/** They lie at the top of the `model-paths` folder that holds this model, and match the usual `.dbtignore` pattern. */
function* unusedPaths({ project }: Workspace, model: string): Generator<string, never> {
  const folder = project.paths.models.find((path) => isInside(model, [path])) ?? ".";
  for (let number = 1; ; number++) {
    const path = posix.join(folder, `wrapper_${number}.dbtvault.yml`);
    const { value, diagnostics } = readText(project.root, path);
    if (!value && diagnostics.length === 0) yield path;
  }
}

function fileText(wrapper: string): string {
  const [header = yamlString(wrapper), ...lines] = yamlLiteral(wrapper) ?? [];
  return [HEADING, header, ...lines.map((line) => line && `  ${line}`), ""].join("\n");
}
