import { hasJinja } from "../../../syntax/jinja/search.ts";
import { dropsTimeOfDay } from "../../../syntax/sql/clock.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { loadsInPlace } from "../../../vault/history.ts";
import { holdsCodes } from "../../../vault/kinds.ts";
import { constantOf, type Makeup } from "../../../vault/lineage/makeup.ts";
import { isComputed, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { Vault } from "../../../vault/vault.ts";
import { type LoadDate, loadDateOf, wordsOfName } from "./load-date.ts";

const HOLDS_TIME = /^(at|ts|dts|ldts|time|timestamp|datetime)$/;
const NEVER_MOVES = /^((date)?creat(ed|e|ion)(at|on|date)?|born|birth\w*|signup|registered|registration|opened|first)$/;
const MAY_BE_DATE = /\d{4}|^(now|today|null|epoch)$/i;
const FIXED = /\d{4}|\bnull\b|'epoch'/i;

export const stalledLoadDate: Rule = {
  code: "stalled-load-date",
  kinds: ["hub", "link", "satellite"],
  *checkModel(model, { vault }) {
    for (const { origin, makeup, column } of decisiveLoadDates(vault, model)) {
      const constant = constantOf(makeup);
      if (isComputed(origin) && constant !== undefined && !MAY_BE_DATE.test(constant)) {
        yield {
          message: `The load date ${column.name} of ${model.name} is the constant "${constant}" of ${origin.model.name}, which is not a time, so its versions have no order.`,
          hint: "Name the column that holds the time at which the row arrived.",
          location: model.argument(column.path).locate(),
          cause: `${origin.model.name}.${origin.formula.name}`,
        };
        continue;
      }
      const problem = isComputed(origin) && problemOf(makeup);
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

/** Only the data can prove it, so this is a note. */
export const creationDateAsLoadDate: Rule = {
  code: "creation-date-as-load-date",
  kinds: ["satellite"],
  *checkModel(model, { vault }) {
    if (!model.table.columns.some(({ role }) => role === "hashdiff")) return;
    for (const { origin, makeup, column, isTechnical } of decisiveLoadDates(vault, model)) {
      const [source = "", other] = makeup.columns;
      if (isTechnical || other || makeup.volatile || !wordsOfName(source).some((word) => NEVER_MOVES.test(word)))
        continue;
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

/** The load dates that order a table's versions, or that its high-water mark is made of. */
function decisiveLoadDates(vault: Vault, model: Model): LoadDate[] {
  const { table } = model;
  if ((table.kind !== "satellite" && !table.skipsOldRows) || holdsCodes(table) || !loadsInPlace(model)) return [];
  return rowInputs(table)
    .flatMap((input) => loadDateOf(vault, model, input) ?? [])
    .filter(({ column }) => table.skipsOldRows || table.grain.some((name) => columnId(name) === columnId(column.name)));
}

function problemOf({ columns, sql, constants, volatile }: Makeup): string | undefined {
  if (sql.length + constants.length === 0) return undefined;
  const ofDay = "has no exact time of day, so two loads on one day can";
  if (volatile?.kind === "day") return columns.length === 0 && !sql.some(addsTime) ? ofDay : undefined;
  const isTime = volatile ? volatile.kind === "time" : columns.length === 1 && holdsTime(columns[0] ?? "");
  if (isTime)
    return columns.length <= Number(!volatile) && sql.some(dropsTimeOfDay) && !sql.some(addsTime) ? ofDay : undefined;
  const isFixed =
    columns.length === 0 && !sql.some(hasJinja) && [...sql, ...constants].some((text) => FIXED.test(text));
  return isFixed ? "is a constant, so all loads" : undefined;
}

function holdsTime(column: string): boolean {
  return wordsOfName(column).some((word) => HOLDS_TIME.test(word));
}

/** A date and a time of day may be put together again. */
function addsTime(sql: string): boolean {
  return /\b(current_time|localtime)\b|(\bas|::)\s*time\b/i.test(sql);
}
