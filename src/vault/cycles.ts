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

export const cyclesIn = cached((vault: Vault): Cycle[] => {
  const cycles: Cycle[] = [];
  /** A model's position on the path being walked; -1 once it is done. */
  const positions = new Map<Model, number>();
  for (const start of vault.models) {
    if (positions.has(start)) continue;
    const path = [{ model: start, next: 0 }];
    positions.set(start, 0);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const input = step.model.table.inputs[step.next++];
      const read = modelOf(vault, input);
      const position = read && positions.get(read);
      if (!input) positions.set(path.pop()?.model ?? start, -1);
      else if (read && position === undefined) positions.set(read, path.push({ model: read, next: 0 }) - 1);
      else if (position !== undefined && position >= 0) {
        cycles.push({
          model: step.model,
          input,
          way: path.slice(position, position + LONGEST_WAY).map(({ model }) => model),
        });
      }
    }
  }
  return cycles;
});

/** The models that lie on a cycle. Their columns mean nothing, so the rules take them for unknown. */
export const modelsOnCycles = cached(
  (vault: Vault) => new Set(cyclesIn(vault).flatMap(({ model, way }) => [model, ...way])),
);
