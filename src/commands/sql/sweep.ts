import { isMetadvFile } from "../../config/read-configs.ts";
import { filesBelow } from "../../dbt/files-below.ts";
import { isInside } from "../../dbt/project.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { Sweep } from "../../output/plan.ts";

/** Which files `sql` may remove once nothing generates them. `packFolders` may hold generated files of any kind. */
export function sweepOf({ project, output }: Workspace, packFolders: readonly string[]): Sweep {
  const isRead = (path: string) => isInside(path, project.paths.models);
  const isMacro = (path: string) => isInside(path, project.paths.macros);
  const isCopy = output !== undefined && !isRead(output);
  const folders = [...new Set(output === undefined ? packFolders : [output, ...packFolders])];
  const others = folders.flatMap((folder) => filesBelow(project.root, folder)?.files ?? []);
  const models = project.files.filter((file) => file.endsWith(".sql"));
  const written = new Set(others);
  const isOwn = new Set(others.length > 0 ? project.files : []);
  return {
    command: "sql",
    candidates: others.length === 0 ? models : [...new Set([...models, ...others])],
    // dbt must not find a model twice, but a copy that `--output` makes elsewhere and the models leave each other alone.
    spares(path, source) {
      // The models that stay beside a copy may call macros that the copy does without.
      if (isCopy && isMacro(path)) return true;
      if (!isMetadvFile(source)) return written.has(path) && !isOwn.has(path) && !isRead(path);
      if (output === undefined) return !isRead(path) && !isMacro(path);
      return isRead(path) ? isCopy : !isInside(path, [output]);
    },
  };
}
