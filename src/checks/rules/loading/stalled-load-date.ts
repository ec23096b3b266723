import { wordsOf } from "../../../base/names.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { dropsTimeOfDay } from "../../../syntax/sql/clock.ts";
import { constantOf, type Makeup } from "../../../vault/lineage/makeup.ts";
import { isComputed } from "../../../vault/lineage/walk.ts";
import type { Rule } from "../../../vault/rule.ts";
import { decisiveLoadDates } from "./load-date.ts";

const HOLDS_TIME = /^(at|ts|dts|ldts|time|timestamp|datetime)$/;
const MAY_BE_DATE = /\d{4}|^(now|today|null|epoch)$/i;
const HAS_NO_TIME = "has no exact time of day, so two loads on one day can";
const FIXED = /\d{4}|\bnull\b|'epoch'/i;

export const stalledLoadDate: Rule = {
  code: "stalled-load-date",
  kinds: ["hub", "link", "satellite"],
  *checkModel(model, { vault }) {
    for (const { origin, makeup, column } of decisiveLoadDates(vault, model)) {
      if (!isComputed(origin)) continue;
      const constant = constantOf(makeup);
      if (constant !== undefined && !MAY_BE_DATE.test(constant)) {
        yield {
          message: `The load date ${column.name} of ${model.name} is the constant "${constant}" of ${origin.model.name}, which is not a time, so its versions have no order.`,
          hint: "Name the column that holds the time at which the row arrived.",
          location: model.argument(column.path).locate(),
          cause: `${origin.model.name}.${origin.formula.name}`,
        };
        continue;
      }
      const problem = problemOf(makeup);
      if (!problem) continue;
      const { model: stage, formula } = origin;
      yield {
        model: stage,
        message: `${formula.name} of ${stage.name}, the load date of ${model.name}, ${problem} get the same load date. Their versions then have no order, and a high-water mark skips all but the first load.`,
        hint: "Use the time at which the row arrived, with its time of day, or {{ dbt.current_timestamp() }}.",
        location: stage.argument(formula.path).locate(),
        cause: `${stage.name}.${formula.name}`,
      };
    }
  },
};

/** Why several loads get the same load date, as the middle of a sentence. */
function problemOf({ columns, sql, constants, volatile }: Makeup): string | undefined {
  if (sql.length + constants.length === 0) return undefined;
  const isCutToDay = () => sql.some(dropsTimeOfDay) && !sql.some(addsTime);
  if (columns.length > 0) {
    const isOneTime = !volatile && columns.length === 1 && columns.every(holdsTime);
    return isOneTime && isCutToDay() ? HAS_NO_TIME : undefined;
  }
  if (volatile?.kind === "day") return sql.some(addsTime) ? undefined : HAS_NO_TIME;
  if (volatile?.kind === "time") return isCutToDay() ? HAS_NO_TIME : undefined;
  const isFixed = !sql.some(hasJinja) && [...sql, ...constants].some((text) => FIXED.test(text));
  return isFixed ? "is a constant, so all loads" : undefined;
}

function holdsTime(column: string): boolean {
  return wordsOf(column).some((word) => HOLDS_TIME.test(word));
}

/** A date and a time of day may be put together again. */
function addsTime(sql: string): boolean {
  return /\b(current_time|localtime)\b|(\bas|::)\s*time\b/i.test(sql);
}
