import { columnId } from "../../../syntax/sql/names.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { Read } from "../../../vault/table.ts";

export const repeatedColumn: Rule = {
  code: "repeated-column",
  *checkModel(model) {
    const reads = model.table.keepsHistory ? (model.table.inputs[0]?.reads ?? []) : [];
    const earlier = new Map<string, Read>();
    for (const read of reads) {
      const { name, output = name, path } = read;
      const first = earlier.get(columnId(output));
      if (!first) earlier.set(columnId(output), read);
      // A multi-active key is left out of the payload when the model is written.
      if (!first || (first.path[0] === "src_ma_key" && path[0] === "src_payload")) continue;
      const where = first.path[0] === path[0] ? `twice in ${path[0]}` : `in both ${first.path[0]} and ${path[0]}`;
      const shown = model.inherits(String(path[0])) ? first : read;
      yield {
        message: `${model.name} has ${output} ${where}. The ${model.type} macro then writes SQL that fails.`,
        hint: `Remove one, or derive a copy of ${name} under another name in the stage.`,
        location: model.argument(shown.path).find(shown.name).locate(),
      };
    }
  },
};
