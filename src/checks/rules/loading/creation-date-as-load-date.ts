import { wordsOf } from "../../../base/names.ts";
import { isComputed } from "../../../vault/lineage/walk.ts";
import type { Rule } from "../../../vault/rule.ts";
import { decisiveLoadDates } from "./load-date.ts";

const NEVER_MOVES = /^((date)?creat(ed|e|ion)(at|on|date)?|born|birth\w*|signup|registered|registration|opened|first)$/;

/** Only the data can prove it, so this is a note. */
export const creationDateAsLoadDate: Rule = {
  code: "creation-date-as-load-date",
  kinds: ["satellite"],
  *checkModel(model, { vault }) {
    if (!model.table.columns.some(({ role }) => role === "hashdiff")) return;
    for (const { origin, makeup, column, isTechnical } of decisiveLoadDates(vault, model)) {
      const [source = "", other] = makeup.columns;
      if (isTechnical || other || makeup.volatile || !wordsOf(source).some((word) => NEVER_MOVES.test(word))) continue;
      const place = isComputed(origin) ? origin.model.argument(origin.formula.path) : model.argument(column.path);
      yield {
        message: `The load date of ${model.name} comes from ${source}. If that stays the same when a row changes, all versions of a key get one load date, and a high-water mark skips the changes.`,
        hint: `Use the time at which the row arrived. If ${source} is that time, set rules: { creation-date-as-load-date: "off" }.`,
        location: place.locate(),
        cause: "",
      };
    }
  },
};
