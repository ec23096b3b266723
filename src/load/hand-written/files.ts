// Finds the files that are worth parsing. Every run of `sql` does this, so it loads none of the reader.
import { cached } from "../../base/collections.ts";
import type { Diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { contentsOf } from "../../dbt/contents.ts";
import { isInside, type Project, SQL_FILE } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import { readHeader } from "../../syntax/header.ts";
import { blocksIn } from "../../syntax/jinja/search.ts";
import { mayCallMacro, mentionedTypes } from "./macros.ts";

/** The file of a model that a person wrote. */
export interface ModelFile {
  name: string;
  path: string;
  /** With line feeds, as Jinja sees it. */
  text: string;
  /** Why it has no text. */
  problem?: Diagnostic;
}

/** The models that dbt reads, that may call a vault macro, and that dbtv-gen did not write. `skipped` are paths. */
export function handWrittenFiles(project: Project, skipped: ReadonlySet<string> = new Set()): ModelFile[] {
  const files = skipped.size > 0 ? project.files.filter((path) => !skipped.has(path)) : project.files;
  return contentsOf({ ...project, files })
    .nodeFiles()
    .filter(({ file }) => SQL_FILE.test(file))
    .flatMap(({ name, file: path }) => {
      const { value, diagnostics } = readText(project.root, path);
      const [problem] = diagnostics;
      // A file that cannot be read may be a vault model, so it is not skipped in silence.
      if (problem) return { name, path, text: "", problem };
      const text = value?.text.replace(/\r\n?/g, "\n") ?? "";
      return !readHeader(text) && mayBeVaultModel(text, project) ? { name, path, text } : [];
    });
}

export function mayBeVaultModel(text: string, project: Project): boolean {
  if (mayCallMacro(text)) return true;
  const macros = wrappingMacros(project);
  return macros.size > 0 && calledNames(text).some((name) => macros.has(name));
}

function calledNames(text: string): string[] {
  return text.match(/\b\w+(?=\s*\()/g) ?? [];
}

/** The project's macros that call a vault macro, directly or not, each with the model types that it may build. */
export const wrappingMacros = cached((project: Project): ReadonlyMap<string, ReadonlySet<string>> => {
  const texts = project.files
    .filter((path) => SQL_FILE.test(path) && isInside(path, project.paths.macros) && !project.ignores(path))
    .map((path) => readText(project.root, path).value?.text ?? "")
    .filter((text) => !readHeader(text));
  if (!texts.some((text) => mentionedTypes(text).length > 0)) return new Map();
  const macros = texts.flatMap((text) =>
    blocksIn("macro", text).map(({ name, start, end }) => {
      const body = text.slice(start, end);
      return { name, calls: new Set(calledNames(body)), types: mentionedTypes(body) };
    }),
  );
  const found = new Map<string, Set<string>>();
  const pending = macros.flatMap(({ name, types }) => types.map((type) => ({ name, type })));
  for (const { name, type } of pending) {
    const types = found.get(name) ?? new Set();
    if (types.has(type)) continue;
    found.set(name, types.add(type));
    // `adapter.dispatch` leads from `x` to `default__x`.
    const dispatcher = /__(\w+)$/.exec(name)?.[1];
    for (const macro of macros)
      if (macro.calls.has(name) || macro.name === dispatcher) pending.push({ ...macro, type });
  }
  return found;
});
