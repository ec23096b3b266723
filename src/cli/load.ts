import { type Loaded, loadWorkspace } from "../workspace/load.ts";
import type { Flags, Host } from "./command.ts";

/** Loads the project and vault that the command line points at. */
export function load({ projectPath, targetFolder, package: name }: Flags, { cwd, env }: Host): Promise<Loaded> {
  return loadWorkspace({ cwd, env, projectPath, targetFolder, package: name });
}
