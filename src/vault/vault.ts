import type { Model } from "./model.ts";
import type { Relation } from "./table.ts";

/** Every model of a project. */
export interface Vault {
  /** In the order of their config files' paths, then as listed. */
  models: readonly Model[];
  byName: ReadonlyMap<string, Model>;
}

export function createVault(models: readonly Model[]): Vault {
  return { models, byName: new Map(models.map((model) => [model.name, model])) };
}

/** The vault's model that a relation stands for, if it is one. */
export function modelOf(vault: Vault, relation: Relation | undefined): Model | undefined {
  return relation && relation.source === undefined ? vault.byName.get(relation.name) : undefined;
}

/** `model`, or `source.table`. */
export function relationName({ name, source }: Relation): string {
  return source === undefined ? name : `${source}.${name}`;
}
