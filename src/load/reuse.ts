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
  #kept: { facts: string; resolve: Resolver } | undefined;

  /** What a config says depends on no other file, so `configs` may be those of an earlier one. */
  constructor(readonly configs: EarlierReads = new Map()) {}

  /** For a load of unsaved configs, which must not take the place of the saved ones. */
  copy(): Reuse {
    const copy = new Reuse(new Map(this.configs));
    copy.#kept = this.#kept;
    return copy;
  }

  /** For a load in which other files than the configs may differ. */
  onlyConfigs(): Reuse {
    return new Reuse(new Map(this.configs));
  }

  /** `resolve` with a memory, or the one of an earlier load if dbt and its packages are still the same. */
  resolver(project: Project, resolve: Resolver): Resolver {
    const facts = JSON.stringify([project.packages, project.dbt, adaptersOf(project)]);
    if (this.#kept?.facts !== facts) this.#kept = { facts, resolve: cached(resolve) };
    const { resolve: remembered } = this.#kept;
    // An error may rest on a file that is gone by now.
    return (entry) => (remembered(entry).value ? remembered(entry) : resolve(entry));
  }
}
