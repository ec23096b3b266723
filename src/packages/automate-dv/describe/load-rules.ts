import { cachedOnce } from "../../../base/collections.ts";
import { asList } from "../../../base/value.ts";
import type { Project } from "../../../dbt/project.ts";
import type { AutomateDvEffSat } from "../../../generated/types.js";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import type { LoadRule, Table } from "../../../vault/table.ts";
import type { DescribeContext } from "../../package.ts";
import { keyOf } from "../../table-parts.ts";
import { packageConfig } from "../config-keys.ts";
import { ghostSourceOf, OPEN_END } from "../vars.ts";

function flag({ config }: DescribeContext, name: string): Pick<LoadRule, "name" | "value"> {
  const value = packageConfig({ effectiveConfig: config }, name);
  return { name, value: typeof value === "string" && hasJinja(value) ? value : String(Boolean(value)) };
}

export function sourceFilter(context: DescribeContext): LoadRule {
  const { name, value } = flag(context, "apply_source_filter");
  const effect =
    value === "true"
      ? "a row that is not newer than its key's latest row is skipped from now on. Make sure that none arrives late."
      : "old versions that are still in the stage are loaded again. Make sure that it contains only new rows.";
  return { name, value, impact: "migration", dependsOnData: true, effect };
}

/** A load by period starts at the table's latest date. Where Jinja decides on a source filter, it counts as on. */
export function newerThan(context: DescribeContext, { readsSourceFilter = false } = {}): Table["newerThan"] {
  if (context.config.materialized === "vault_insert_by_period") return "table";
  return readsSourceFilter && sourceFilter(context).value !== "false" ? "key" : undefined;
}

export function drivingKey(args: AutomateDvEffSat, context: DescribeContext): Table["drivingKey"] {
  return { columns: keyOf(args.src_dfk), closesReplaced: flag(context, "is_auto_end_dating").value === "true" };
}

/** The driving key has no effect unless relationships are closed by it. */
export function endDating(args: AutomateDvEffSat, context: DescribeContext): LoadRule[] {
  const rule = flag(context, "is_auto_end_dating");
  if (rule.value === "false") {
    const effect =
      "A relationship that a new one replaces stays open from now on. Make sure that the source delivers its end date.";
    return [{ ...rule, impact: "migration", effect }];
  }
  const closing =
    "Open relationships get a closing row once their driving key arrives with another. Check that it never has two at a time.";
  const byKey: LoadRule = {
    name: "driving key",
    value: asList(args.src_dfk).map(columnId).sort().join(", "),
    impact: "breaking",
    effect: "Relationships that are still valid are closed, and replaced ones stay open.",
  };
  return [{ ...rule, impact: "migration", effect: closing }, byKey];
}

/** An effectivity satellite knows an open relationship by the day of this date. */
export function openEnd({ project }: DescribeContext): LoadRule {
  return {
    name: "var max_datetime",
    value: String(project.vars.max_datetime ?? OPEN_END.usual).replace(/^(\d{4}-\d\d-\d\d)[T ].*/, "$1"),
    impact: "breaking",
    effect: "Loaded relationships that are open count as closed, so they are opened again and never closed.",
  };
}

export function ghostRules({ project, package: packageName }: DescribeContext): LoadRule[] {
  return ghostRulesOf(project, packageName);
}

const ghostRulesOf = cachedOnce(findGhostRules);

function findGhostRules({ vars }: Project, packageName: string): LoadRule[] {
  const rule = { name: "var enable_ghost_records", value: String(Boolean(vars.enable_ghost_records)) };
  if (!vars.enable_ghost_records)
    return [{ ...rule, impact: "safe", effect: "Loaded rows stay, a loaded ghost record too." }];
  const source: LoadRule = {
    name: "var system_record_value",
    value: String(vars.system_record_value ?? ghostSourceOf(packageName).usual),
    impact: "migration",
    effect:
      "The loaded ghost record keeps the old record source, and that value no longer identifies it as a ghost record. Update that row.",
  };
  return [{ ...rule, impact: "safe", effect: "Loaded rows stay, and the next run adds one ghost record." }, source];
}
