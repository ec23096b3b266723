import type { AutomateDvStage } from "../../generated/types.js";
import type { Rendering } from "../../output/template.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { portableName } from "../dialect/sql.ts";
import { type Line, selectList } from "./lists.ts";
import type { Script } from "./script.ts";
import { derived, hashed, nullsReplaced, ranked, type StageColumn } from "./stage-columns.ts";

/** One CTE for each kind of column, so that each sees the source and the kinds before it. */
export function stage(args: AutomateDvStage, script: Script): Rendering {
  const kinds = Object.entries({
    derived: derived(args, script),
    nulls_replaced: nullsReplaced(args, script),
    hashed: hashed(args, script),
    ranked: ranked(args, script),
  }).filter(([, columns]) => columns.length > 0);
  const names = kinds.map(([name]) => name);
  const included = includesSource(args, names, script);
  const source = script.set("source_model", script.relation(args.source_model));
  // Only the warehouse knows the source's columns, and so which of them a computed one replaces.
  if (kinds.length > 0) script.set("source_columns", `dbtv_columns(${source})`);
  const computed = new Map<string, StageColumn>();
  const steps = kinds.map(([name, columns], index) => {
    // A column that replaces one of an earlier step keeps that one's place.
    for (const [id, column] of computed) computed.set(id, { name: column.name });
    for (const column of columns) computed.set(columnId(column.name), column);
    const lines = [...computed.values()].map(line);
    if (included || index < kinds.length - 1) {
      script.set(name, script.expression(columns.map((column) => column.name)));
      const list = `dbtv_others(source_columns, except=${names.slice(0, index + 1).join(" + ")})`;
      lines.unshift({ sql: "{{ column }}", list });
    }
    return { name: cteName(name), from: cteName(names[index - 1]), columns: selectList(lines) };
  });
  return { template: "plain-sql/stage", view: { source: `{{ ${source} }}`, steps, last: cteName(names.at(-1)) } };
}

/** On BigQuery a CTE hides a column of its name, and `SOURCE` is a usual one. */
function cteName(step = "source"): string {
  return `${step}_rows`;
}

function includesSource(args: AutomateDvStage, kinds: readonly string[], script: Script): boolean {
  const { include_source_columns: included = true } = args;
  const path = ["include_source_columns"];
  if (typeof included === "string") script.refuseValue(included, path);
  if (included === false && kinds.length === 0 && script.problems.length === 0)
    script.refuseArgument("it would have no columns", path, "Remove include_source_columns: false");
  // AutomateDV drops the source's columns when ranks are all that it is asked for.
  return included === true && kinds[0] !== "ranked";
}

function line({ name, sql }: StageColumn): Line {
  return { sql: sql === undefined ? portableName(name) : `${sql} as ${portableName(name)}` };
}
