import { asList, own } from "../../../base/value.ts";
import type { AutomateDvEffSat } from "../../../generated/types.js";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { isSameColumn, isSameColumnList } from "../../../syntax/sql/names.ts";
import { isOpaque } from "../../../vault/columns.ts";
import { loadsInPlace } from "../../../vault/history.ts";
import { type Makeup, makeupOf } from "../../../vault/lineage/makeup.ts";
import { isComputed, originOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Finding, Rule, RuleContext } from "../../../vault/rule.ts";
import { packageConfig } from "../config-keys.ts";
import { OPEN_END } from "../vars.ts";
import { givesNull } from "./null-end.ts";

const DAY = /\b\d{4}-\d\d-\d\d/g;
const YEAR = /\b[2-9]\d{3}(?=\d{4}\b|\b)(?<!\.\d+)/g;
/** A date after this year stands for "no end yet". */
const LAST_REAL_YEAR = 2098;

export const neverCloses: Rule = {
  code: "never-closes",
  kinds: ["satellite"],
  *checkModel(model, context) {
    if (isEffSat(model)) yield* wrongOpenEnd(model, context) ?? allKeysDrive(model);
  },
};

export const noEndDating: Rule = {
  code: "no-end-dating",
  kinds: ["satellite"],
  *checkModel(model, context) {
    if (!isEffSat(model) || packageConfig(model, "is_auto_end_dating")) return;
    const { src_end_date: column = "" }: AutomateDvEffSat = model.arguments;
    const { columns, sql } = makeupIn(model, column, context);
    const isOpen = columns.length === 0 && sql.every((text) => !hasJinja(text) || /max_datetime|9999/.test(text));
    if (!isOpen || wrongOpenEnd(model, context)) return;
    yield {
      message: `${model.name} never closes a relationship: its end date ${column} is a constant, and is_auto_end_dating is off.`,
      hint: `If a driving key has one relationship at a time, add is_auto_end_dating: true to its config. Otherwise take the end date from the source, or set rules: { no-end-dating: "off" }.`,
      location: model.argument(["src_end_date"]).locate(),
      cause: "",
    };
  },
};

function isEffSat(model: Model): boolean {
  return model.type === "eff_sat" && loadsInPlace(model) && !isOpaque(model);
}

function makeupIn({ table }: Model, column: string, { vault }: RuleContext): Makeup {
  return makeupOf(vault, originOf(vault, table.inputs[0], column), column);
}

/** The macro knows an open relationship by the day of `max_datetime` alone. */
function wrongOpenEnd(model: Model, context: RuleContext): Finding[] | undefined {
  const {
    src_end_date: column = "",
    src_start_date: start = "",
    src_ldts: loadDate = "",
  }: AutomateDvEffSat = model.arguments;
  const open = String(own(context.project.vars, OPEN_END.var) ?? OPEN_END.usual).match(DAY)?.[0];
  if (!open) return undefined;
  const end = makeupIn(model, column, context);
  const isCopyOf = (other: string) => {
    const { columns, sql } = makeupIn(model, other, context);
    return end.sql.length + sql.length === 0 && columns.length === 1 && isSameColumnList(columns, end.columns);
  };
  const copied = [start, loadDate].find(isCopyOf);
  const value = copied === undefined ? otherEnd(end, open) : `the same as ${copied}`;
  if (value === undefined) return undefined;
  const origin = originOf(context.vault, model.table.inputs[0], column);
  const isStaged = isComputed(origin) && copied === undefined;
  return [
    {
      message: `The end date ${column} of ${model.name} is ${value}, but a relationship counts as open only if it ends on ${open}, the day of max_datetime. Such a relationship is never closed.`,
      hint: `Give an open relationship the end date ${open}, or set the var max_datetime to the date that you use.`,
      location: (isStaged ? origin.model.argument(origin.formula.path) : model.argument(["src_end_date"])).locate(),
    },
  ];
}

/** The value that the stage uses for "no end yet", if that is known and differs from `open`. */
function otherEnd({ columns, sql, constants, volatile }: Makeup, open: string): string | undefined {
  const text = [...sql, ...constants].join(" ");
  if (columns.length > 0 && givesNull(sql[0] ?? "", open)) return "null for some rows";
  if (/max_datetime/.test(text) || text.includes(open)) return undefined;
  if (columns.length === 0 && volatile) return volatile.name;
  if (hasJinja(text)) return undefined;
  // A date in another format can only be told from the open end by its year.
  const dates = text.match(DAY) ?? text.match(YEAR)?.filter((year) => !open.startsWith(year)) ?? [];
  if (columns.length > 0)
    return dates.find((date) => Number.parseInt(date, 10) > LAST_REAL_YEAR)?.concat(" for some rows");
  return dates[0] ?? /\bnull\b|\binfinity\b/i.exec(text)?.[0];
}

/** A relationship is closed when its driving key arrives with another secondary key. */
function allKeysDrive(model: Model): Finding[] {
  const { src_pk: key, src_dfk: driving, src_sfk: secondary }: AutomateDvEffSat = model.arguments;
  const drives = (name: string) => asList(driving).some((other) => isSameColumn(other, name));
  if (!packageConfig(model, "is_auto_end_dating") || asList(key).some(drives) || !asList(secondary).every(drives))
    return [];
  return [
    {
      message: `The driving key of ${model.name} includes all of its secondary key, so no relationship replaces another, and none is closed.`,
      hint: "Keep in src_dfk only the key that has one relationship at a time.",
      location: model.argument(["src_dfk"]).locate(),
    },
  ];
}
