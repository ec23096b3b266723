import type { Model } from "../../vault/model.ts";
import type { Finding, Rule } from "../../vault/rule.ts";
import type { Input } from "../../vault/table.ts";
import { modelOf } from "../../vault/vault.ts";

const LONGEST_SHOWN = 12;

export const modelCycle: Rule = {
  code: "model-cycle",
  *checkVault({ vault }) {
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
          yield cycle(
            step.model,
            input,
            path.slice(position, position + LONGEST_SHOWN).map(({ model }) => model),
          );
        }
      }
    }
  },
};

function cycle(model: Model, input: Input, way: readonly Model[]): Finding {
  const names = [model, ...way].map(({ name }) => name).join(" -> ");
  return {
    model,
    message: `${model.name} depends on itself (${names}${way.at(-1) === model ? "" : " -> …"}), so dbt cannot build it.`,
    hint: `Let ${model.name} read another model than ${input.name}.`,
    location: model.argument(input.path).find(input.name).locate(),
  };
}
