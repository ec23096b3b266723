import type { Project } from "../project/project.ts";
import type { ModelOptions } from "../vault/model.ts";
import type { Vault } from "../vault/vault.ts";

/** A project with its vault: what every command starts from. */
export interface Workspace {
  project: Project;
  vault: Vault;
  /** The configs that were found, sorted. */
  configs: readonly string[];
  /** The files that they include. */
  included: readonly string[];
  /** The project-wide options, from the root config. */
  options: ModelOptions;
}
