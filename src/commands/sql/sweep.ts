import { posix } from "node:path";
import { asList } from "../../base/value.ts";
import { isMetadvFile } from "../../config/read-configs.ts";
import { isInside } from "../../dbt/project.ts";
import { filesBelow } from "../../dbt/scan.ts";
import type { Workspace } from "../../load/workspace.ts";
import { auditFolder } from "../../output/own-folder.ts";
import type { Sweep } from "../../output/plan.ts";

/** Which files `sql` may remove once nothing generates them. */
export function sweepOf(workspace: Workspace): Sweep {
  const { project, output } = workspace;
  const isModel = (path: string) => isInside(path, project.paths.models);
  const isMacro = (path: string) => isInside(path, project.paths.macros);
  // With `--output` outside the model paths, the run writes a second set of models that dbt does not read.
  const isExport = output !== undefined && !isModel(output);
  const inOutputFolders = new Set(
    outputFolders(workspace).flatMap((folder) => filesBelow(project.root, folder)?.files ?? []),
  );
  const sqlFiles = project.files.filter((file) => file.endsWith(".sql"));
  const inProject = new Set(inOutputFolders.size > 0 ? project.files : []);
  return {
    command: "sql",
    candidates: inOutputFolders.size === 0 ? sqlFiles : [...new Set([...sqlFiles, ...inOutputFolders])],
    spares(path, source) {
      // The project's own models stay during an export, and may still call these macros.
      if (isExport && isMacro(path)) return true;
      if (isInside(path, [auditFolder(project)])) return isExport && isMetadvFile(source);
      // A dbtvault.yml's file in an output folder outside the project belongs to another project.
      if (!isMetadvFile(source)) return inOutputFolders.has(path) && !inProject.has(path) && !isModel(path);
      // A run without --output leaves earlier exports alone.
      if (output === undefined) return !isModel(path) && !isMacro(path);
      // An --output under the model paths moves the models there, since dbt must not find one twice.
      return isModel(path) ? isExport : !isInside(path, [output]);
    },
  };
}

/** The folders of `--output` and of template packs. Generated files there may be of any type, not only SQL. */
function outputFolders({ output, derivations, vault }: Workspace): string[] {
  const withTemplates = vault.models.filter(({ options }) => options.templates !== undefined);
  const packFolders = [
    ...derivations.map(({ folder }) => folder),
    ...withTemplates.map(({ path }) => posix.dirname(path)),
  ];
  return [...new Set([...asList(output), ...packFolders])];
}
