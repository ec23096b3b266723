import { posix } from "node:path";
import { type Diagnostic, diagnostic, hasErrors, type Result } from "../../base/diagnostics/diagnostic.ts";
import { relativeTo } from "../../base/paths.ts";
import { listed } from "../../base/words.ts";
import { readStart } from "../../dbt/file-facts.ts";
import type { Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import { editorSchemaPath } from "../../load/editor-schema.ts";
import { loadVault } from "../../load/load.ts";
import { readSources } from "../../load/sources/read.ts";
import type { SourceTable } from "../../load/sources/table.ts";
import type { DraftFile, PlannedFile } from "../../output/plan.ts";
import type { MacroPackage } from "../../packages/package.ts";
import { withPlainLineEndings } from "../../syntax/header.ts";
import { Edits } from "../edits/edits.ts";
import type { Choices } from "./choices.ts";
import { configText, DRAFTED, sourcesText } from "./config-text.ts";
import { conventionsOf } from "./conventions.ts";
import { withFirstVars } from "./first-vars.ts";
import { type DraftedEntry, draftNewTables } from "./new-tables.ts";
import { readRecords, recordFile } from "./record.ts";
import { sourcesPath } from "./sources-file.ts";
import { plainWord } from "./spelling.ts";

export interface DraftRequest extends Choices {
  /** The files that describe source tables, by their absolute paths. */
  from: readonly string[];
  package?: MacroPackage;
  overwrite?: boolean;
}

export interface VaultDraft {
  files: PlannedFile[];
  config: string;
  models: DraftedEntry[];
  left: { subject: string; reason: string }[];
}

export async function readTables(project: Project, from: readonly string[]) {
  const { root, env } = project;
  const files = from.map((file) => relativeTo(root, file));
  const origin = listed(files.map((file) => posix.basename(file)));
  return { ...(await readSources({ root, files, env, project })), files, origin };
}

/** Drafts a vault from the files that describe source tables. */
export async function planDraft(project: Project, request: DraftRequest): Promise<Result<VaultDraft>> {
  const { value: tables, diagnostics, files, origin } = await readTables(project, request.from);
  if (!tables) return { diagnostics };
  const system = systemName(tables);
  const folder = draftFolder(project, tables);
  const config = `${folder}/dbtvault.yml`;
  // An earlier draft is ignored, so that a second run gives the same names.
  const others = { ...project, files: project.files.filter((file) => !isOfEarlierDraft(project, config, file)) };
  const { value: workspace, diagnostics: broken } = await loadVault(others, { isForEdits: true });
  if (!workspace) return { diagnostics: broken };
  const conventions = conventionsOf(workspace, request.package);
  const vars = withFirstVars(project, workspace, conventions);
  const blindSpots = conventions.form.blindSpots(vars.project);
  const isDeltas = request.deltas === true;
  const records = readRecords(others).value ?? [];
  const setting = { workspace, conventions, system, folder, isDeltas, blindSpots, tables, records, choices: request };
  const { value: fresh, diagnostics: found } = draftNewTables(setting);
  diagnostics.push(...found);
  if (!fresh) return { diagnostics };
  const { drafter, drafted, omissions, sources } = fresh;
  if (drafted.length === 0) return { diagnostics: [...diagnostics, nothingToDraft(files)] };

  const edits = new Edits(workspace);
  drafter.editHubs(edits);
  const edited = edits.files();
  if (hasErrors(edited.diagnostics)) return { diagnostics: [...diagnostics, ...edited.diagnostics] };
  const { models, entries } = fresh.finish();
  const schema = posix.relative(`/${folder}`, `/${editorSchemaPath(project)}`);
  const text = configText({
    ...setting,
    tables: models,
    omissions,
    package: request.package?.name,
    schema,
    from: origin,
  });
  const draft = (path: string, content: string): DraftFile => ({ kind: "draft", path, text: content });
  const record = { folder, isDeltas, tables: drafted.map((table) => table.record()) };
  const beside = [
    ...(sources.length > 0 ? [draft(sourcesPath(others, folder), sourcesText(sources, origin))] : []),
    ...drafter.files,
    recordFile(record),
    ...(edited.value ?? []),
    ...vars.files,
  ];
  // If an edited config is kept, the new files beside it would not fit it, so none is written.
  const present = readText(project.root, config).value?.text;
  const isKept = present !== undefined && !request.overwrite && withPlainLineEndings(present) !== text;
  const planned = [{ ...draft(config, text), ifKept: keptDraft(config) }, ...(isKept ? [] : beside)];
  const left = omissions.map(({ subject, reason }) => ({ subject, reason }));
  return { value: { files: planned, config, models: entries, left }, diagnostics };
}

/** Each system gets a folder of its own. */
export function draftFolder(project: Project, tables: readonly SourceTable[]): string {
  return posix.join(project.paths.models[0] ?? "models", systemName(tables));
}

/** What all the tables have in common, else the first file's name. */
function systemName(tables: readonly SourceTable[]): string {
  const shared = (name: (table: SourceTable) => string | undefined) =>
    new Set(tables.map(name)).size === 1 && tables[0] ? name(tables[0]) : undefined;
  const file = posix.parse(tables[0]?.file ?? "").name;
  return plainWord(
    shared((table) => table.system ?? table.relation?.source) ?? shared(({ schema }) => schema) ?? file,
    "vault",
  );
}

function isOfEarlierDraft({ root }: Project, config: string, file: string): boolean {
  if (file === config) return true;
  if (posix.dirname(file) === posix.dirname(config) && readStart(root, file, 200).includes(DRAFTED)) return true;
  return file.endsWith(".sql") && readStart(root, file, 400).includes(`dbtv-gen from ${config}`);
}

function keptDraft(config: string): Diagnostic {
  const hint = "To merge the changes of the source into it, run with --update.";
  return diagnostic(
    "hand-written-file",
    `${config} exists already, so it is kept.`,
    { file: config, line: 1, column: 1 },
    hint,
  );
}

function nothingToDraft(files: readonly string[]): Diagnostic {
  const hint =
    "Export the keys too, as the queries in $(dbtv-gen --location)/templates/queries do, or give their file to --from as well.";
  return diagnostic("nothing-to-draft", `No table in ${listed(files)} has a key.`, { file: files[0] ?? "" }, hint);
}
