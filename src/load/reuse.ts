import { cached } from "../base/collections.ts";
import type { EarlierReads } from "../config/read-configs.ts";
import { adaptersOf } from "../dbt/adapters.ts";
import type { Project } from "../dbt/project.ts";
import type { Resolver } from "./resolve-model.ts";

/**
 * What a load keeps for the next one, so that only the configs that differ are read and resolved again. Its owner
 * makes a new one when any other YAML or SQL file of the project has changed.
 */
export class Reuse {
  readonly configs: EarlierReads = new Map();
  #kept: { facts: string; resolve: Resolver } | undefined;

  /** `resolve` with a memory, or the one of an earlier load if dbt and its packages are still the same. */
  resolver(project: Project, resolve: Resolver): Resolver {
    const facts = JSON.stringify([project.packages, project.dbt, adaptersOf(project)]);
    if (this.#kept?.facts !== facts) this.#kept = { facts, resolve: cached(resolve) };
    const { resolve: remembered } = this.#kept;
    // An error may rest on a file that is gone by now.
    return (entry) => (remembered(entry).value ? remembered(entry) : resolve(entry));
  }
}
