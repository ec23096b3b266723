import { posix } from "node:path";
import { type Diagnostic, diagnostic, hasErrors, type Result } from "../../../base/diagnostics/diagnostic.ts";
import type { Mapping } from "../../../base/value.ts";
import { type Conventions, conventionsOf } from "../../../changes/draft/conventions.ts";
import { dbtSources } from "../../../changes/draft/dbt-sources.ts";
import { withFirstVars } from "../../../changes/draft/first-vars.ts";
import { plainWord } from "../../../changes/draft/spelling.ts";
import { adaptersOf } from "../../../dbt/adapters.ts";
import { contentsOf } from "../../../dbt/contents.ts";
import { filesThatDbtReads, ignoredBy, ignoreLinesFor } from "../../../dbt/dbtignore.ts";
import { readStart } from "../../../dbt/file-facts.ts";
import { isInside, type Project } from "../../../dbt/project.ts";
import { readBytes } from "../../../dbt/read-text.ts";
import { loadVault } from "../../../load/load.ts";
import { Unreadable } from "../../../load/sources/unreadable.ts";
import { isWorkbook, SAVE_AS_XLSX } from "../../../load/sources/workbook/detect.ts";
import { openWorkbook } from "../../../load/sources/workbook/open.ts";
import type { Left } from "../../../load/turbovault/findings.ts";
import { readTurboVault } from "../../../load/turbovault/read.ts";
import type { Workspace } from "../../../load/workspace.ts";
import { atLevels } from "../../../output/apply.ts";
import { withIgnoreLines } from "../../../output/dbtignore.ts";
import type { DraftFile, Plan } from "../../../output/plan.ts";
import { datavault4dbt } from "../../../packages/datavault4dbt/index.ts";
import { CASE_SENSITIVE, varName, varOf } from "../../../packages/datavault4dbt/vars.ts";
import type { Sheet } from "../../../syntax/xlsx/sheet.ts";
import type { Model, ModelOptions } from "../../../vault/model.ts";
import { checkConfigs } from "./check.ts";
import { configsFor, fileText, IMPORTED } from "./configs.ts";

export interface WorkbookImport extends Plan {
  folder: string;
  models: Model[];
  left: Left[];
  levels: ModelOptions["rules"];
}

/** The folder of an import, with the files that an earlier import wrote there. */
interface Folder {
  path: string;
  earlier: ReadonlySet<string>;
}

/** Plans the configs and sources for a TurboVault workbook. `file` is relative to the project. */
export async function planWorkbookImport(project: Project, file: string): Promise<Result<WorkbookImport>> {
  try {
    const { value: sheets, diagnostics } = await sheetsOf(project, file);
    if (!sheets) return { diagnostics };
    const folder = folderFor(project, file);
    // An earlier import is ignored, so that a second run gives the same names.
    const others = { ...project, files: project.files.filter((path) => !folder.earlier.has(path)) };
    const { value: workspace, diagnostics: broken } = await loadVault(others);
    return workspace ? await planSheets(sheets, file, folder, workspace) : { diagnostics: broken };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { diagnostics: [error.diagnostic] };
  }
}

async function sheetsOf({ root }: Project, file: string): Promise<Result<Sheet[]>> {
  const { value: bytes, diagnostics } = readBytes(root, file);
  if (diagnostics.length > 0) return { diagnostics };
  if (!bytes)
    throw new Unreadable("unreadable-file", `${file} does not exist.`, { file }, "Correct the path after --from.");
  if (isWorkbook(bytes, file)) return { value: await openWorkbook(bytes, file), diagnostics };
  const problem = bytes.length === 0 ? "is empty" : "is not an .xlsx workbook, but text or another kind of file";
  throw new Unreadable("unreadable-file", `${file} ${problem}.`, { file }, SAVE_AS_XLSX);
}

async function planSheets(
  sheets: Sheet[],
  file: string,
  folder: Folder,
  workspace: Workspace,
): Promise<Result<WorkbookImport>> {
  const { project, options } = workspace;
  const destination = { adapters: adaptersOf(project), taken: takenNames(workspace, folder) };
  const { tables, models, findings } = readTurboVault(sheets, file, destination);
  const { relations, drafts, diagnostics: doubts } = dbtSources(tables, project, "source", { inWarehouse: true });
  const diagnostics = atLevels([...findings.diagnostics, ...doubts], options.rules);
  const conventions = conventionsOf(workspace, datavault4dbt);
  const from = posix.basename(file);
  const configs = configsFor(models(relations), folder.path, defaultsFor(conventions, project), from);
  if (configs.length === 0) return { diagnostics: [...diagnostics, nothingToImport(file)] };

  const paths = configs.map(({ path }) => path);
  const lines = ignoreLinesFor(filesThatDbtReads(project, [...workspace.configs, ...workspace.included, ...paths]));
  const { value: dbtignore, diagnostics: unreadable } = withIgnoreLines(project, lines);
  if (!dbtignore) return { diagnostics: unreadable };
  // The keys stay as the workbook's author knows them.
  const vars = varOf(project, CASE_SENSITIVE) === undefined ? { [varName(CASE_SENSITIVE)]: true } : {};
  const { files: varsFiles, project: withVars } = withFirstVars(project, workspace, conventions, vars);
  const checked = await checkConfigs({ ...withVars, ignores: ignoredBy(dbtignore.text ?? "") }, configs);
  if (!checked.value || hasErrors(checked.diagnostics))
    return { diagnostics: [...diagnostics, ...checked.diagnostics] };

  const own = configs.map(({ path, text }): DraftFile => ({ kind: "draft", path, text }));
  if (drafts.length > 0)
    own.push({
      kind: "draft",
      path: `${folder.path}/sources.yml`,
      text: fileText({ key: "sources", children: drafts }, from),
    });
  const files = [dbtignore, ...varsFiles, ...own];
  return {
    value: {
      root: project.root,
      files,
      folder: folder.path,
      models: checked.value,
      left: findings.left,
      levels: options.rules,
    },
    diagnostics: [...diagnostics, ...checked.diagnostics, ...outdatedFiles(folder, own, file)],
  };
}

/** It is named after the workbook. A folder with only a person's YAML in it is not used, so --overwrite cannot reach that. */
function folderFor({ root, files, paths }: Project, file: string): Folder {
  const base = posix.join(paths.models[0] ?? "models", plainWord(posix.parse(file).name, "vault"));
  for (let path = base; ; path += "_imported") {
    const present = files.filter((other) => /\.ya?ml$/.test(other) && isInside(other, [path]));
    const earlier = present.filter((other) => readStart(root, other, 200).includes(IMPORTED));
    if (present.length === 0 || earlier.length > 0) return { path, earlier: new Set(earlier) };
  }
}

function takenNames({ project, vault }: Workspace, folder: Folder): string[] {
  const isOwn = (path: string) => {
    const start = readStart(project.root, path, 400);
    return [...folder.earlier].some((config) => start.includes(`dbtv-gen from ${config}`));
  };
  const nodes = contentsOf(project)
    .nodeFiles()
    .filter((node) => !isOwn(node.file));
  return [...vault.models, ...nodes].map(({ name }) => name);
}

/** Also undoes the root config's defaults that would change the workbook's names or miss the stages' columns. */
function defaultsFor({ usePrefix, technical, form }: Conventions, project: Project): Mapping {
  const { loadDate, recordSource } = form.columns(project);
  const defaults: Mapping = { package: datavault4dbt.name };
  if (usePrefix) defaults.use_prefix = false;
  if (technical.loadDate !== loadDate || technical.recordSource !== recordSource)
    defaults.arguments = { src_ldts: loadDate, src_rsrc: recordSource };
  return defaults;
}

function outdatedFiles({ earlier }: Folder, planned: readonly DraftFile[], file: string): Diagnostic[] {
  const paths = new Set(planned.map(({ path }) => path));
  return [...earlier]
    .filter((path) => !paths.has(path))
    .map((path) => {
      const message = `${path} is from an earlier import, and ${file} no longer gives it. It is kept.`;
      return diagnostic(
        "orphaned-file",
        message,
        { file: path, line: 1, column: 1 },
        "Delete the file if you do not need it.",
      );
    });
}

function nothingToImport(file: string): Diagnostic {
  const hint = "Fill in source_data and standard_hub, or correct the cells that the other messages name.";
  return diagnostic("nothing-to-draft", `No model of ${file} can be imported.`, { file }, hint);
}

/** The package whose models a workbook describes. */
export const WORKBOOK_PACKAGE = datavault4dbt;
