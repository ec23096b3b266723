import { isMapping, type Mapping, own, type Value } from "../../../base/value.ts";
import type { Retention } from "../../../vault/table.ts";

const DAYS = { DAY: 1, WEEK: 7, MONTH: 30.4, QUARTER: 91.3, YEAR: 365.25 };

/** What a `log_logic` keeps active. A list has one logic for each flag, and without any all snapshots are active. */
export function retentionOf(logic: Value | undefined, usualFlag: string): Retention[] {
  const flags: [string, Value][] = Array.isArray(logic)
    ? logic.filter(isMapping).flatMap((item) => Object.entries(item))
    : [[usualFlag, logic ?? { daily: { forever: true } }]];
  return flags.map(([column, periods]) => ({
    column,
    setting: "log_logic",
    value: JSON.stringify(periods),
    days: isMapping(periods) ? daysByPeriod(periods) : undefined,
  }));
}

function daysByPeriod(periods: Mapping): Retention["days"] {
  const days = Object.entries(periods).map(([period, span]) => [period, isMapping(span) ? daysIn(span) : NaN] as const);
  return days.some(([, amount]) => Number.isNaN(amount)) ? undefined : Object.fromEntries(days);
}

function daysIn({ forever, duration, unit }: Mapping): number {
  if (String(forever).toLowerCase() === "true") return Infinity;
  return Number(duration) * (own(DAYS, String(unit).toUpperCase()) ?? NaN);
}
