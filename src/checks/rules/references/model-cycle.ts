import { cyclesIn } from "../../../vault/cycles.ts";
import type { Rule } from "../../../vault/rule.ts";

export const modelCycle: Rule = {
  code: "model-cycle",
  *checkVault({ vault }) {
    for (const { model, input, way } of cyclesIn(vault)) {
      const names = [model, ...way].map(({ name }) => name).join(" -> ");
      // A stage that reads a table of the vault is the likelier mistake.
      const stage = way.find(({ table }) => table.kind === "stage" && model.table.kind !== "stage");
      const blamed = stage ?? model;
      const read = stage?.table.inputs[0] ?? input;
      yield {
        model: blamed,
        message: `${blamed.name} depends on itself (${names}${way.at(-1) === model ? "" : " -> …"}), so dbt cannot build it.`,
        hint: `Change ${blamed.name} to read a model other than ${read.name}.`,
        location: blamed.argument(read.path).find(read.name).locate(),
      };
    }
  },
};
