import { columnId } from "../../../syntax/sql/names.ts";
import { makeupOfOperand } from "../../../vault/lineage/makeup.ts";
import { originOf } from "../../../vault/lineage/walk.ts";
import type { Finding, RuleContext } from "../../../vault/rule.ts";
import { type HashUse, hashesBehind } from "./hashes.ts";

/** A length of 100 or more is ignored: it is usually a safeguard against long text, and may never cut anything off. */
const CUTS_TEXT = /^[\s(]*(left|right|substr(ing)?)\s*\(\s*\w+\s*(,\s*\d+\s*)?,\s*\d{1,2}[\s)]+$/i;

/** The payload columns that reach the hashdiff only as a few of their characters. */
export function* partlyHashed(hashdiff: HashUse, { vault }: RuleContext): Iterable<Finding> {
  const { user, input, formula, model: stage } = hashdiff;
  if (formula.hash?.excludes || formula.operands.some(({ kind }) => kind === "jinja")) return;
  const partsOf = (hash: HashUse) => hash.formula.operands.map((operand) => makeupOfOperand(vault, hash, operand));
  const parts = [hashdiff, ...hashesBehind(vault, user, "key")].flatMap(partsOf);
  for (const { columns, sql } of partsOf(hashdiff)) {
    const [cut = "", more] = sql;
    if (more !== undefined || !CUTS_TEXT.test(cut)) continue;
    const id = columnId(columns[0] ?? "");
    const column = user.table.columns.find(({ name, role }) => role === "payload" && columnId(name) === id);
    const uses = parts.filter((part) => part.columns.some((name) => columnId(name) === id));
    if (!column || uses.length > 1 || originOf(vault, input, column.name) !== "raw") continue;
    yield {
      message: `The payload of ${user.name} has ${column.name}, but its hashdiff ${formula.name} has only ${cut}. A change in the rest of that column is never loaded.`,
      hint: `Add ${column.name} to ${formula.name} in ${stage.name}.`,
      location: user.argument(column.path).find(column.name).locate(),
    };
  }
}
