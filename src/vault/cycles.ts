import { cached } from "../base/collections.ts";
import type { Model } from "./model.ts";
import type { Input } from "./table.ts";
import { modelOf, type Vault } from "./vault.ts";

/** `model` reads `input`, which leads back to it over `way`. Of a long way, only the start is kept. */
export interface Cycle {
  model: Model;
  input: Input;
  way: readonly Model[];
}

const LONGEST_WAY = 12;
const DONE = -1;

/** A depth-first search with a stack of its own, so that a long chain of models cannot overflow Node's. */
export const cyclesIn = cached((vault: Vault): Cycle[] => {
  const cycles: Cycle[] = [];
  /** A model's position on the path being walked, or `DONE`. */
  const positions = new Map<Model, number>();
  const path: { model: Model; nextInput: number }[] = [];
  const enter = (model: Model) => {
    positions.set(model, path.length);
    path.push({ model, nextInput: 0 });
  };
  for (const start of vault.models) {
    if (!positions.has(start)) enter(start);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const input = step.model.table.inputs[step.nextInput++];
      if (!input) {
        positions.set(step.model, DONE);
        path.pop();
        continue;
      }
      const read = modelOf(vault, input);
      if (!read) continue;
      const position = positions.get(read);
      if (position === undefined) enter(read);
      else if (position !== DONE) {
        const way = path.slice(position, position + LONGEST_WAY).map(({ model }) => model);
        cycles.push({ model: step.model, input, way });
      }
    }
  }
  return cycles;
});

/** The models that lie on a cycle. Their columns mean nothing, so the rules treat them as unknown. */
export const modelsOnCycles = cached(
  (vault: Vault) => new Set(cyclesIn(vault).flatMap(({ model, way }) => [model, ...way])),
);
