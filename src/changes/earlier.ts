import { resolve } from "node:path";
import {
  type Diagnostic,
  diagnostic,
  hasErrors,
  isError,
  type Result,
  whereIs,
} from "../base/diagnostics/diagnostic.ts";
import { profilesFolder } from "../dbt/adapters.ts";
import { contentsOf } from "../dbt/contents.ts";
import { dbtRangeOf, isDbt2 } from "../dbt/dbt-version.ts";
import { EarlierCopy, folderAt } from "../dbt/earlier-copy.ts";
import { Commit } from "../dbt/git.ts";
import { loadProject, underDbt } from "../dbt/load-project.ts";
import { listedPackages, packagesAfterDeps } from "../dbt/packages.ts";
import type { DbtPackage, Project } from "../dbt/project.ts";
import { loadVault } from "../load/load.ts";
import type { VaultRequest, Workspace } from "../load/workspace.ts";
import { readHeader } from "../syntax/header.ts";
import { createVault } from "../vault/vault.ts";

/** Loads the project as it was at a git ref. Its files exist only while `use` runs. */
export async function withEarlier<T>(
  today: Workspace,
  ref: string,
  request: VaultRequest,
  use: (earlier: Workspace) => T,
): Promise<Result<T>> {
  const { value: earlier, diagnostics } = await openEarlier(today, ref, request);
  try {
    return { value: earlier && use(earlier.workspace), diagnostics };
  } finally {
    earlier?.close();
  }
}

export interface Earlier {
  workspace: Workspace;
  /** Removes its files. */
  close(): void;
}

/** Loads the project as it was at a git ref, for a caller that compares with it many times. */
export async function openEarlier(today: Workspace, ref: string, request: VaultRequest): Promise<Result<Earlier>> {
  const { value: commit, diagnostics } = Commit.open(today.project.root, ref, today.project.shellEnv);
  if (!commit) return { diagnostics };
  const folder = folderAt(commit, today.project);
  if (folder === undefined) {
    const nothing = { ...today, project: { ...today.project, files: [] }, vault: createVault([]) };
    return { value: { workspace: nothing, close: () => {} }, diagnostics: [noVault(ref)] };
  }
  const copy = new EarlierCopy(commit, folder, today.project);
  let value: Earlier | undefined;
  try {
    const { value: workspace, diagnostics: found } = await loadCopy(copy, today, request);
    if (copy.problems.length > 0) return { diagnostics: copy.problems };
    if (!workspace) return { diagnostics: found.filter(isError).map((error) => atRef(error, ref)) };
    const notes = [...copy.borrowed].map((file) => notInGit(file, ref));
    const hasVault = workspace.vault.models.length > 0 || workspace.handWrittenFiles().length > 0;
    value = { workspace, close: () => copy.remove() };
    return { value, diagnostics: hasVault ? notes : [...notes, noVault(ref)] };
  } finally {
    if (!value) copy.remove();
  }
}

async function loadCopy(copy: EarlierCopy, today: Workspace, request: VaultRequest): Promise<Result<Workspace>> {
  // Generated models say nothing that their configs do not, and they are most of a project's files.
  copy.addProject((file, bytes) => file.endsWith(".sql") && readHeader(bytes.toString())?.intact === true);
  copy.addIncluded(today.included);
  const { value: copied, diagnostics } = loadProject({ cwd: copy.root, env: today.project.env, projectPath: "." });
  if (!copied) return { diagnostics };
  const { value: project, diagnostics: ofVars } = underDbt(withUntracked(copied, today));
  if (!project) return { diagnostics: ofVars };
  // What a file includes is known only once it is read.
  for (;;) {
    const loaded = await loadVault(project, request);
    const { included } = loaded.inputs;
    const added = copy.addIncluded(included);
    if (added && hasErrors(loaded.diagnostics)) continue;
    if (copy.borrowMissing(included)) continue;
    copy.addFolders(loaded.inputs.own ?? []);
    return loaded;
  }
}

/** Git has neither the installed packages nor dbt's artifacts and profile, so today's stand in. */
function withUntracked(earlier: Project, { project: today, dbtVersion }: Workspace): Project {
  // The last run shows today's dbt version. After an upgrade to dbt 2, that is not the one that the earlier files had.
  const asksForDbt2 = isDbt2(dbtRangeOf({ settings: today.settings }, dbtVersion));
  return {
    ...earlier,
    files: [...earlier.files, ...untrackedSeeds(earlier, today)],
    packages: packagesAt(earlier, today),
    lastRun: asksForDbt2 ? undefined : today.lastRun,
    paths: { ...earlier.paths, target: resolve(today.root, today.paths.target) },
    env: { ...today.env, DBT_ENGINE_PROFILES_DIR: profilesFolder(today) },
  };
}

/** An installed package was there at the ref too, unless git, the package list or the lock file of that time says otherwise. */
function packagesAt(earlier: Project, today: Project): DbtPackage[] {
  const [before, now] = [listedPackages(earlier.root), listedPackages(today.root)];
  const isSame = ({ name, version }: DbtPackage) => {
    if (earlier.packages.some((found) => found.name === name && found.folder)) return false;
    const [old, entry] = [before, now].map((listed) => listed.find((found) => found.name === name));
    return old?.isPinned ? old.version === version : old?.bounds.join() === entry?.bounds.join();
  };
  const same = today.packages.filter(isSame);
  const others = packagesAfterDeps(earlier).filter(({ name }) => !same.some((found) => found.name === name));
  return [...same, ...others];
}

/** It gets no location, which an editor would look for in today's file. */
function atRef({ file, line, column, message }: Diagnostic, ref: string): Diagnostic {
  const where = file === undefined ? "" : `${whereIs({ file, line, column })}: `;
  const hint = "Compare with a commit at which dbtv-gen validate passes.";
  return diagnostic("ref-does-not-load", `The project does not load as of ${ref}. ${where}${message}`, undefined, hint);
}

function notInGit(file: string, ref: string): Diagnostic {
  const message = `${file} cannot be read from git as of ${ref}, so today's text stands in and a change in it goes unseen.`;
  const hint = "Commit it to this repository, and name it by a relative path.";
  return diagnostic("file-not-in-git", message, { file }, hint);
}

function noVault(ref: string): Diagnostic {
  return diagnostic("no-vault-at-ref", `As of ${ref} no config of this project lists a model.`);
}

/** Seeds are data, which teams often keep out of git. */
function untrackedSeeds(earlier: Project, today: Project): string[] {
  const nodes = contentsOf(earlier).nodeFiles();
  const known = new Set(nodes.map(({ name }) => name));
  return contentsOf(today)
    .seedFiles()
    .flatMap(({ name, file }) => (known.has(name) ? [] : file));
}
