import { groupBy, reachable } from "../../base/collections.ts";
import { packageNamed } from "../../packages/index.ts";
import type { MacroPackage } from "../../packages/package.ts";
import type { Model } from "../../vault/model.ts";
import { relationshipsOf } from "../../vault/relationships.ts";
import { modelOf, type Vault } from "../../vault/vault.ts";

export function inputsOf(vault: Vault, { table }: Model): Model[] {
  return table.inputs.flatMap((input) => modelOf(vault, input) ?? []);
}

/** Reverses the edges that `next` gives: from the inputs of each model, it makes the readers of each. */
export function backwards(vault: Vault, next: (model: Model) => readonly Model[]): (model: Model) => Model[] {
  const edges = vault.models.flatMap((from) => next(from).map((to) => ({ from, to })));
  const byTarget = groupBy(edges, ({ to }) => to);
  return (model) => (byTarget.get(model) ?? []).map(({ from }) => from);
}

export function parentsOf(vault: Vault, model: Model): Model[] {
  return relationshipsOf(vault, model).found.flatMap(({ parent }) => vault.byName.get(parent) ?? []);
}

/** The stages that some tables load from, through any stages in between. */
export function stagesBehind(vault: Vault, tables: readonly Model[]): Set<Model> {
  const stagesOf = (model: Model) => inputsOf(vault, model).filter(({ table }) => table.kind === "stage");
  return reachable(tables.flatMap(stagesOf), stagesOf);
}

/** The package whose hashes a table holds: its own, or for a model type of no package, that of its stage. */
export function hashingPackageOf(vault: Vault, model: Model): MacroPackage | undefined {
  return packageNamed(model.package) ?? packageNamed(inputsOf(vault, model)[0]?.package ?? "");
}

/** How a model's own package hashes. Tables of two schemes cannot take each other's rows. */
export function schemeOf(model: Model): string | undefined {
  return packageNamed(model.package)?.hashing.scheme;
}
