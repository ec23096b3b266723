import { posix } from "node:path";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { OwnTemplates } from "../../load/extensions/templates.ts";
import type { Selectable } from "../../load/select.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { PlannedFile } from "../../output/plan.ts";

/** A file that a user's pack makes, in a form that `--select` can pick. */
export interface PackFile extends Selectable {
  file: PlannedFile;
}

export interface OwnFiles {
  files: PackFile[];
  /** Absent where no model has the option `templates`. */
  templates?: OwnTemplates;
  diagnostics: Diagnostic[];
}

/** Runs the user's own packs. Their code is loaded only where there is one. */
export async function ownFiles(workspace: Workspace): Promise<OwnFiles> {
  const { vault, derivations } = workspace;
  const templates = vault.models.some(({ options }) => options.templates !== undefined)
    ? new (await import("../../load/on-demand.ts")).OwnTemplates(workspace, vault.models)
    : undefined;
  const results = templates ? [await templates.packFiles()] : [];
  for (const { packFiles } of derivations) if (packFiles) results.push(await packFiles());
  const files = results.flatMap(({ value = [] }) => value);
  const diagnostics = [...results.flatMap((result) => result.diagnostics), ...takenPaths(files, workspace)];
  return { files: files.map(selectable), templates, diagnostics };
}

function selectable(file: PlannedFile): PackFile {
  const configFile = file.kind === "generated" ? file.source : undefined;
  return { file, name: posix.parse(file.path).name, path: file.path, configFile };
}

/** A pack must not overwrite a model, a config or another pack's file. */
function takenPaths(files: readonly PlannedFile[], { vault, configs, included }: Workspace): Diagnostic[] {
  if (files.length === 0) return [];
  const taken = new Set(
    [...vault.models.map(({ path }) => path), ...configs, ...included].map((path) => path.toLowerCase()),
  );
  return files.flatMap(({ path }) => {
    const isFree = !taken.has(path.toLowerCase());
    taken.add(path.toLowerCase());
    if (isFree) return [];
    const message = `A template would write ${path}, which is a model, a config or another template's file.`;
    return diagnostic("duplicate-file", message, { file: path }, "Change its filename in templates.yml.");
  });
}
