import { type Loaded, loadWorkspace, type VaultRequest } from "../workspace/load.ts";
import type { Flags, Host } from "./command.ts";

/** Loads the project and vault that the command line points at. */
export function load(flags: Flags, { cwd, env }: Host, request: VaultRequest = {}): Promise<Loaded> {
  const { projectPath, targetFolder, package: name } = flags;
  return loadWorkspace({ cwd, env, projectPath, targetFolder, package: name, ...request });
}
