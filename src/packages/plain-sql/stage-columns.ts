import { asList, isMapping, type Value } from "../../base/value.ts";
import type { AutomateDvStage } from "../../generated/types.js";
import { hasJinja, wholeExpression } from "../../syntax/jinja/search.ts";
import { lexPlainSql } from "../../syntax/sql/lexer.ts";
import { isSameColumn } from "../../syntax/sql/names.ts";
import { endsInComment } from "../../syntax/sql/tokens.ts";
import { escapedColumns, hashedColumn } from "../automate-dv/values.ts";
import { needsNoEscape, portableName, quotedName, quotedTemplate } from "../dialect/sql.ts";
import { excluded, INDENT } from "./lists.ts";
import type { Script } from "./script.ts";

/** A column of a stage, with the SQL for its value in the step that computes it. */
export interface StageColumn {
  name: string;
  sql?: string;
}

const NULL_KEYS = new Map([
  ["required", "-1"],
  ["optional", "-2"],
]);

export function derived(args: AutomateDvStage, script: Script): StageColumn[] {
  return script.entries(args.derived_columns, ["derived_columns"]).map(([name, given]) => {
    const { source_column: value, escape: escapes = false } =
      typeof given === "string" || Array.isArray(given) ? { source_column: given } : given;
    if (typeof value === "string" && typeof escapes === "boolean" && isFixed(value, escapes))
      return { name, sql: operand(value, escapes) };
    const escaping = escapes ? `, escape=${script.expression(escapes)}` : "";
    const hashing = asList(value).some(mayHoldBackslash) && mayBeHashed(name, args) ? ", is_hashed=true" : "";
    return { name, sql: `{{ dbtv_derive(${script.expression(value, INDENT)}${escaping}${hashing}) }}` };
  });
}

/** Whether a value can stand in the SQL as it is. What Jinja puts into a constant or a name has yet to be quoted. */
function isFixed(text: string, escapes: boolean): boolean {
  if (text.startsWith("!")) return needsNoEscape(text);
  return !hasJinja(text) || !(escapes || text.startsWith("{"));
}

function operand(text: string, escapes: boolean): string {
  if (text.startsWith("!")) return `'${text.slice(1)}'`;
  if (escapes) return quotedName(text);
  return endsInComment(text.trim()) ? `${text.trim()}\n` : portableName(text.trim());
}

function mayHoldBackslash(text: string): boolean {
  return text.includes("\\") || hasJinja(text);
}

/** Whether one of the stage's hashes names the column, alone or in SQL, or may do so through Jinja. */
function mayBeHashed(name: string, { hashed_columns: hashes = {} }: AutomateDvStage): boolean {
  return Object.values(hashes).some((given) => {
    const options = hashedColumn(given);
    const reads = (item: string) => hasJinja(item) || lexPlainSql(item).some(({ text }) => isSameColumn(text, name));
    return Boolean(options.exclude_columns) || asList(options.columns).some(reads);
  });
}

export function nullsReplaced(args: AutomateDvStage, script: Script): StageColumn[] {
  return script.entries(args.null_columns, ["null_columns"]).flatMap(([key, given]) => {
    const path = ["null_columns", key];
    const kind = key.toLowerCase();
    const names = asList(given);
    const fallback = NULL_KEYS.get(kind);
    const expression = names.find(wholeExpression);
    if (expression) script.refuseValue(expression, path);
    if (!fallback) script.refuseArgument(`null_columns has the key ${key}`, path, "Write required or optional");
    const replacement = `{{ dbtv_literal(var("null_key_${kind}", "${fallback}"), is_hashed=true) }}`;
    return names.flatMap((name) => [
      { name, sql: `coalesce(${portableName(name)}, ${replacement})` },
      { name: `${name}_ORIGINAL`, sql: portableName(name) },
    ]);
  });
}

export function hashed(args: AutomateDvStage, script: Script): StageColumn[] {
  const escaped = escapedColumns(args);
  return script.entries(args.hashed_columns, ["hashed_columns"]).map(([name, given]) => {
    const { columns = [], is_hashdiff: isHashdiff, exclude_columns: excludes } = hashedColumn(given);
    if (typeof excludes === "string") script.refuseValue(excludes, ["hashed_columns", name, "exclude_columns"]);
    const flag = isHashdiff ? `, is_hashdiff=${script.expression(isHashdiff)}` : "";
    if (excludes)
      return {
        name,
        sql: `{{ dbtv_hash_others(source_columns, except=${excluded(columns, script, INDENT)}${flag}) }}`,
      };
    const quoted = asList(columns).some(hasJinja) ? [...escaped] : asList(columns).filter((item) => escaped.has(item));
    const quoting = quoted.length > 0 ? `, escaped=${script.expression(quoted, INDENT)}` : "";
    return { name, sql: `{{ dbtv_hash(${script.expression(columns, INDENT)}${flag}${quoting}) }}` };
  });
}

export function ranked(args: AutomateDvStage, script: Script): StageColumn[] {
  const escaped = escapedColumns(args);
  const column = (name: string) => (escaped.has(name) ? quotedTemplate(name) : portableName(name));
  return script.records(args.ranked_columns, ["ranked_columns"]).map(([name, rank]) => {
    const method = rankFunction(rank.dense_rank, script);
    const partition = asList(rank.partition_by).map((item) =>
      wholeExpression(item) ? `{{ dbtv_names(${script.expression(item)}) | join(", ") }}` : column(item),
    );
    const order = asList(rank.order_by).map((term) => orderTerm(term, column, script));
    return { name, sql: `${method}() over (partition by ${partition.join(", ")} order by ${order.join(", ")})` };
  });
}

function rankFunction(dense: boolean | string | undefined, script: Script): string {
  if (typeof dense === "string") return `{{ "dense_rank" if ${script.expression(dense)} else "rank" }}`;
  return dense ? "dense_rank" : "rank";
}

/** DuckDB has to be told to sort nulls as Postgres does. */
function orderTerm(term: Value, column: (name: string) => string, script: Script): string {
  const [name = "", direction = ""] = isMapping(term) ? (Object.entries(term)[0] ?? []) : splitDirection(String(term));
  if (hasJinja(`${name} ${direction}`)) return `{{ dbtv_order_by(${script.expression(term)}) }}`;
  return `${column(name)} ${direction}`.trim().replace(/\sdesc(?=\s*(,|$))/gi, " {{ dbtv_native_desc() }}");
}

/** `"Due Date" desc` as its name and its direction. */
function splitDirection(term: string): string[] {
  return /^(["`].*["`])\s+([a-z ]+)$/i.exec(term)?.slice(1) ?? [term];
}
