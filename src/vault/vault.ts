import type { Model } from "./model.ts";

/** Every model of a project. */
export interface Vault {
  /** In the order of their config files' paths, then as listed. */
  models: readonly Model[];
  byName: ReadonlyMap<string, Model>;
}

export function createVault(models: readonly Model[]): Vault {
  return { models, byName: new Map(models.map((model) => [model.name, model])) };
}
