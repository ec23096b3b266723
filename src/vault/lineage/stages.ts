import { DEEPEST } from "../columns.ts";
import type { Model } from "../model.ts";
import type { Relation } from "../table.ts";
import { modelOf, type Vault } from "../vault.ts";

/** The stages that the rows of a relation have passed: itself first, if it is one. */
export function stageChain(vault: Vault, relation: Relation | undefined): Model[] {
  const chain: Model[] = [];
  let next = modelOf(vault, relation);
  while (next?.table.kind === "stage" && chain.length < DEEPEST) {
    chain.push(next);
    next = modelOf(vault, next.table.inputs[0]);
  }
  return chain;
}

/** What the first stage of a relation's chain reads, or the relation itself if it is no stage. */
export function rootOf(vault: Vault, relation: Relation): Relation {
  return stageChain(vault, relation).findLast(({ table }) => table.inputs[0])?.table.inputs[0] ?? relation;
}
