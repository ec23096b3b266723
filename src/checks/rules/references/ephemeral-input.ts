import type { Path } from "../../../base/diagnostics/place.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { Input, Table } from "../../../vault/table.ts";
import { modelOf } from "../../../vault/vault.ts";

/** An ephemeral model has no table or view, so a macro that asks the warehouse for its columns gets none. */
export const ephemeralInput: Rule = {
  code: "ephemeral-input",
  *checkModel(model, { vault, inventory }) {
    if (model.customMacro) return;
    for (const { input, effect, path } of columnLookups(model.table)) {
      const inVault = modelOf(vault, input);
      const isEphemeral = inVault
        ? inVault.effectiveConfig.materialized === "ephemeral"
        : input.source === undefined && inventory.isEphemeral(input.name);
      if (!isEphemeral) continue;
      yield {
        message: `${model.name} asks the warehouse for the columns of ${input.name}, which is ephemeral and has none there, so ${effect}.`,
        hint: `Set materialized: view for ${input.name}.`,
        location: model.argument(path).locateKey(),
      };
    }
  },
};

interface ColumnLookup {
  input: Input;
  effect: string;
  path: Path;
}

function columnLookups({ inputs, passThrough, ghosts, looksUpColumns }: Table): ColumnLookup[] {
  const [input] = inputs;
  if (!input) return [];
  if (passThrough?.role === "payload")
    return [{ input, effect: "it fails, or gets no payload at all while dbt stays green", path: passThrough.path }];
  if (ghosts?.enabled) return [{ input, effect: "its ghost record cannot be made and it fails", path: input.path }];
  const lookedUp = inputs.filter((each) => looksUpColumns?.includes(each.name) || (passThrough && each === input));
  return lookedUp.map((each) => ({ input: each, effect: "it fails or lacks those columns", path: each.path }));
}
