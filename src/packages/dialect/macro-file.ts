import { posix } from "node:path";
import { lazy } from "../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { isConfigFile } from "../../config/read-configs.ts";
import { isInside, type Project, SQL_FILE } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import type { GeneratedFile, PlannedFile } from "../../output/plan.ts";
import { renderTemplate } from "../../output/template.ts";
import { readHeader } from "../../syntax/header.ts";
import { blocksIn } from "../../syntax/jinja/search.ts";
import { coveredWarehouses } from "./coverage.ts";

const FILE_NAME = "dbtv_dialect.sql";
const PREFIX = "dbtv_";

const dialectText = lazy(() =>
  renderTemplate("dialect/macros", { fileName: FILE_NAME, warehouses: coveredWarehouses() }),
);
const dialectMacros = lazy(() => new Set(macrosIn(dialectText())));

interface Destination {
  project: Project;
  /** The project's config files. */
  configs: readonly string[];
}

interface ProjectFile {
  path: string;
  text: string;
}

/** A file of macros that `sql` owns. It stays where a person has moved it, since dbt refuses a second one. */
export function macroFile(name: string, text: string, { project, configs }: Destination): GeneratedFile {
  const usual = posix.join(project.paths.macros[0] ?? "macros", name);
  const present = macroPaths(project).filter((path) => posix.basename(path) === name);
  const path = present.includes(usual) ? usual : (present[0] ?? usual);
  const source = configs.length === 0 || configs.some(isConfigFile) ? "dbtvault.yml" : "metadv.yml";
  return { kind: "generated", path, text, source, command: "sql", comment: "jinja" };
}

/**
 * A plan's files, and the dialect layer's macro file if one of them calls it. Any command may write that file.
 * A plan that `sweeps` would remove it, so there a call in any other SQL file of the project counts too.
 */
export function withDialect(
  files: readonly PlannedFile[],
  destination: Destination,
  { sweeps = false } = {},
): { files: readonly PlannedFile[]; diagnostics: Diagnostic[] } {
  const { project } = destination;
  const dialect = lazy(() => macroFile(FILE_NAME, dialectText(), destination));
  const planned = new Map(files.map((file) => [file.path, file]));
  const staying = (paths: readonly string[]) =>
    filesWithPrefix(project, paths).filter(({ path, text }) => path !== dialect().path && !(sweeps && isStale(text)));
  const unplanned = () => staying(project.files.filter((path) => SQL_FILE.test(path) && !planned.has(path)));
  if (!files.some(callsDialect) && !(sweeps && unplanned().some(callsDialect))) return { files, diagnostics: [] };

  const diagnostics: Diagnostic[] = [];
  const guarded = new Map<PlannedFile, PlannedFile>();
  for (const file of staying(macroPaths(project))) {
    const replacement = planned.get(file.path);
    const found = clash(file, dialect().path, replacement !== undefined);
    if (found && replacement?.kind === "generated") guarded.set(replacement, { ...replacement, ifKept: found });
    else if (found) diagnostics.push(found);
  }
  return { files: [dialect(), ...files.map((file) => guarded.get(file) ?? file)], diagnostics };
}

function macroPaths({ files, paths }: Project): string[] {
  return files.filter((path) => SQL_FILE.test(path) && isInside(path, paths.macros));
}

function filesWithPrefix({ root }: Project, paths: readonly string[]): ProjectFile[] {
  return paths.flatMap((path) => {
    const text = readText(root, path).value?.text ?? "";
    return text.includes(PREFIX) ? { path, text } : [];
  });
}

/** Whether `sql` replaces or removes a file with this text. */
function isStale(text: string): boolean {
  const header = readHeader(text);
  return header?.command === "sql" && header.intact;
}

function macrosIn(text: string): string[] {
  return blocksIn("macro", text).map(({ name }) => name);
}

/** A call in a comment counts too, which at worst writes a file that is not needed. */
function callsDialect({ path, text }: Pick<PlannedFile, "path" | "text">): boolean {
  if (!text?.includes(PREFIX) || !SQL_FILE.test(path)) return false;
  return [...text.matchAll(/\b(dbtv_\w+)\s*\(/g)].some(([, name = ""]) => dialectMacros().has(name));
}

/** Earlier versions had some of the layer's macros in the file of plain_sql, and a person may have edited that. */
function clash({ path, text }: ProjectFile, dialectPath: string, isPlanned: boolean): Diagnostic | undefined {
  const twice = blocksIn("macro", text).find(({ name }) => dialectMacros().has(name));
  if (!twice) return undefined;
  const message = `${path} defines the macro ${twice.name}, which is now in ${dialectPath}. dbt refuses a macro that is defined twice.`;
  const line = text.slice(0, twice.start).split("\n").length;
  return diagnostic("duplicate-macro", message, { file: path, line, column: 1 }, remedy(text, isPlanned));
}

function remedy(text: string, isPlanned: boolean): string {
  if (isStale(text)) return "Run dbtv-gen sql without --select first, which updates that file.";
  if (!isPlanned) return "Rename or delete your macro.";
  return "Copy your edits, run with --overwrite, and make them again in the new files. If they change a hash, do that before the next load.";
}
