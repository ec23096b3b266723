import { nearMiss } from "../../../base/diagnostics/suggest.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import type { Rule } from "../../../vault/rule.ts";
import { hashesOf, unhashedColumns } from "./keys.ts";

export const neverHashed: Rule = {
  code: "never-hashed",
  kinds: ["hub", "link", "satellite"],
  *checkModel(model, context) {
    for (const { column, name, input, stage } of unhashedColumns(model, context)) {
      const guess = nearMiss(name, hashesOf(stage));
      const add = `add ${name} to the hashed_columns of ${stage.name}`;
      const outcome = context.columns.lacks(input, name)
        ? "The load will fail."
        : "The load will fail, unless the raw table has it.";
      const { path } = input.reads.find((read) => read.name === name) ?? column;
      yield {
        message: `${model.name} reads the ${column.role === "hashdiff" ? "hashdiff" : "key"} ${name} from ${stage.name}, which never hashes it. ${outcome}`,
        hint: guess ? `Did you mean ${guess}? If not, ${add}.` : `Correct the name, or ${add}.`,
        location: model.argument(path).find(name).locate(),
        cause: `${stage.name}.${columnId(name)}`,
      };
    }
  },
};
