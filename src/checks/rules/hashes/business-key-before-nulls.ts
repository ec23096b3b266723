import { isSameColumn } from "../../../syntax/sql/names.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import { columnsIn, isComputed, namesInInput, originOf } from "../../../vault/lineage/walk.ts";
import type { Rule } from "../../../vault/rule.ts";
import { hashesBehind } from "./hashes.ts";
import { nullsReadTooEarly } from "./nulls-replaced-too-late.ts";

/** A derived column that is itself hashed is reported at its stage. */
export const businessKeyBeforeNulls: Rule = {
  code: "nulls-replaced-too-late",
  kinds: ["hub"],
  *checkModel(model, { vault }) {
    const businessKeys = columnsInRole(model.table, "business-key");
    for (const { input, formula: key } of hashesBehind(vault, model, "key")) {
      const isHashed = (name: string) => key.operands.flatMap(columnsIn).some((part) => isSameColumn(part, name));
      for (const name of businessKeys.flatMap((column) => namesInInput(column, input))) {
        const origin = originOf(vault, input, name);
        if (!isComputed(origin) || isHashed(name)) continue;
        const { model: stage, formula } = origin;
        const early = nullsReadTooEarly(stage.table, formula).find((read) => isHashed(read.name));
        if (!early) continue;
        yield {
          message: `The business key ${name} of ${model.name} is derived from ${early.name} before the nulls in ${early.name} are replaced, and ${key.name} is hashed after that. For those rows the hub stores a business key that its hash does not match.`,
          hint: `Store the hashed columns as the business key, or derive ${name} in a second stage that reads ${stage.name}.`,
          location: stage.argument(formula.path).find(early.operand.text).locate(),
        };
      }
    }
  },
};
