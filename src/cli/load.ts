import { type Loaded, loadWorkspace } from "../load/load.ts";
import type { VaultRequest } from "../load/workspace.ts";
import type { Flags, Host } from "./command.ts";

/** Loads the project and vault that the command line points at. */
export function load(flags: Flags, { cwd, env }: Host, request: VaultRequest = {}): Promise<Loaded> {
  const { projectPath, targetFolder, package: name } = flags;
  return loadWorkspace({ cwd, env, projectPath, targetFolder, package: name, ...request });
}
