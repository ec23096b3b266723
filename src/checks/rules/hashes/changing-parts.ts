import { comparesDates } from "../../../syntax/sql/clock.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { makeupOfOperand } from "../../../vault/lineage/makeup.ts";
import { formulasFor } from "../../../vault/lineage/walk.ts";
import type { RuleContext } from "../../../vault/rule.ts";
import type { Operand } from "../../../vault/table.ts";
import { modelOf } from "../../../vault/vault.ts";
import type { LoadDate } from "../loading/load-date.ts";
import type { HashUse } from "./hashes.ts";

/** A part of a hash that has another value in each load. */
export interface ChangingPart {
  /** As the hash lists it. */
  text: string;
  /** What follows "which", as in `is the load date of sat_order`. */
  reason: string;
  /** False for what may be business data, such as a date that also serves as the load date. */
  isCertain: boolean;
}

/** A number within a partition, such as a line of an order, can be the same in every load. */
const NUMBERS_ALL_ROWS =
  /\b(row_number\s*\(\s*\)\s*over\s*\(\s*(\)|order\b)|(monotonically_increasing_id|seq[48])\s*\()/i;

export function changingParts(hash: HashUse, loadDate: LoadDate | undefined, context: RuleContext): ChangingPart[] {
  const { table } = hash.model;
  const readsModel = modelOf(context.vault, table.inputs[0]) !== undefined;
  // Nearly every part is a raw column, which needs no closer look.
  const mayChange = (name: string) =>
    readsModel || loadDate?.ids.has(columnId(name)) || formulasFor(table, name).length > 0;
  const found: ChangingPart[] = [];
  for (const operand of hashedOperands(hash, context)) {
    if (operand.kind === "column" && !mayChange(operand.text)) continue;
    const { names, columns, sql, volatile } = makeupOfOperand(context.vault, hash, operand);
    // An age, or a flag for an expired date, reads the clock, but changes only when the business fact does.
    if (columns.some((name) => !loadDate?.ids.has(columnId(name))) && sql.some(comparesDates)) continue;
    const { text } = operand;
    if (loadDate && isMadeOf(loadDate, names, sql))
      found.push({ text, reason: loadDateReason(text, loadDate, hash), isCertain: loadDate.isTechnical });
    else if (volatile) {
      const reason = sql.includes(text) ? "changes from run to run" : `comes from ${volatile.name}`;
      found.push({ text, reason, isCertain: true });
    } else if (sql.some((expression) => NUMBERS_ALL_ROWS.test(expression))) {
      // A satellite may track a position, such as that in a ranking.
      found.push({
        text,
        reason: "depends on the row's position in the load",
        isCertain: hash.column.role !== "hashdiff",
      });
    }
  }
  return found;
}

function isMadeOf({ ids, isTechnical }: LoadDate, names: readonly string[], sql: readonly string[]): boolean {
  return (isTechnical || sql.length === 0) && names.some((name) => ids.has(columnId(name)));
}

function loadDateReason(part: string, { column, ids }: LoadDate, { user }: HashUse): string {
  if (isSameColumn(part, column.name)) return `is the load date of ${user.name}`;
  return `${ids.has(columnId(part)) ? "is" : "comes from"} ${column.name}, the load date of ${user.name}`;
}

/** A hash of all other columns covers those of the stage's input, as far as they are known. */
function hashedOperands({ model: stage, formula }: HashUse, { columns }: RuleContext): readonly Operand[] {
  if (!formula.hash?.excludes) return formula.operands;
  const [input] = stage.table.inputs;
  if (!input || formula.operands.some(({ kind, text }) => kind === "jinja" || columns.lacks(input, text))) return [];
  const excluded = new Set(formula.operands.map(({ text }) => columnId(text)));
  return columns
    .columnsOf(input)
    .columns.filter(({ name }) => !excluded.has(columnId(name)))
    .map(({ name }) => ({ kind: "column", text: name }));
}
