import { DEEPEST } from "../columns.ts";
import type { Model } from "../model.ts";
import type { Relation } from "../table.ts";
import { modelOf, type Vault } from "../vault.ts";
import { originOf, renamesOf } from "./walk.ts";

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

/** The column outside the stages that a staged column is a copy of, under whichever name. */
export function rawColumnOf(
  vault: Vault,
  stage: Relation,
  column: string,
): { relation: Relation; column: string } | undefined {
  const oldest = renamesOf(vault, { name: column, origin: originOf(vault, stage, column) }).at(-1);
  return oldest?.origin === "raw" ? { relation: rootOf(vault, stage), column: oldest.name } : undefined;
}
