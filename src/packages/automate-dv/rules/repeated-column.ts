import { columnId } from "../../../text/sql.ts";
import type { Rule } from "../../../vault/rule.ts";

export const repeatedColumn: Rule = {
  code: "repeated-column",
  *checkModel(model) {
    // The other macros keep a column's first use, and stumble only where the last one, the record source, repeats.
    const failsOnAny = model.type === "nh_link" || model.type === "t_link";
    const reads = model.table.keepsHistory ? (model.table.inputs[0]?.reads ?? []) : [];
    for (const [index, { name, path }] of reads.entries()) {
      if (!failsOnAny && path[0] !== "src_source") continue;
      const first = reads.slice(0, index).find((earlier) => columnId(earlier.name) === columnId(name));
      if (!first) continue;
      const shown = model.inherits(String(path[0])) ? first : { name, path };
      yield {
        message: `${model.name} has ${name} in both ${first.path[0]} and ${path[0]}. The ${model.type} macro then writes SQL that fails.`,
        hint: `Remove one, or derive a copy of ${name} under another name in the stage.`,
        location: model.argument(shown.path).find(shown.name).locate(),
      };
    }
  },
};
