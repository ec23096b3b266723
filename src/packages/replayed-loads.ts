import { asList } from "../base/value.ts";
import { columnId } from "../syntax/sql/names.ts";
import { configText, loadsInPlace, materialization } from "../vault/history.ts";
import { stageChain } from "../vault/lineage/stages.ts";
import { formerNames, originOf } from "../vault/lineage/walk.ts";
import type { Model } from "../vault/model.ts";
import type { Finding } from "../vault/rule.ts";
import type { Vault } from "../vault/vault.ts";

/** For a satellite whose macro reads all of its stage: the finding, if that stage keeps the rows of earlier loads. */
export function replayedLoads(vault: Vault, satellite: Model, hint: string): Finding[] {
  if (!loadsInPlace(satellite) || mayFilter(satellite)) return [];
  for (const stage of stageChain(vault, satellite.table.inputs[0])) {
    if (keepsLoads(vault, stage, satellite)) {
      const message = `${satellite.name} reads all rows of ${stage.name}, which is incremental and keeps earlier loads. Each run loads old versions again.`;
      return [{ message, hint: `${hint} Or materialize ${stage.name} as a view or table.` }];
    }
    if (mayFilter(stage)) break;
  }
  return [];
}

/** A filter can only tell old loads from new ones by the load date, or with the help of Jinja. */
function mayFilter({ wrapper = "", customMacro }: Model): boolean {
  const around = wrapper.replace(/\{\{-?\s*call\s*-?\}\}/, "");
  return (
    customMacro !== undefined ||
    /\{[{%]|\b(qualify|over|max|join|exists)\b|[<>]=?\s*(?!>)|current_|load|ldts/i.test(around)
  );
}

function keepsLoads(vault: Vault, stage: Model, satellite: Model): boolean {
  if (materialization(stage) !== "incremental" || !loadsInPlace(stage)) return false;
  const { unique_key: key, pre_hook: before, post_hook: after } = stage.effectiveConfig;
  const strategy = configText(stage, "incremental_strategy");
  // A hook may empty the table, and another strategy may replace all of it.
  if (/truncate|delete|\{\{ *(?!this\b)\w/i.test(JSON.stringify([before, after]))) return false;
  if (strategy !== undefined && !["append", "merge", "delete+insert"].includes(strategy)) return false;
  if (strategy === "append" || asList(key).length === 0) return true;
  const names = loadDateIds(vault, satellite);
  return asList(key).some((column) => names.includes(columnId(String(column))));
}

/** The name of a table's load date and the names that it had before a stage renamed it, by `columnId`. */
export function loadDateIds(vault: Vault, { table }: Model): string[] {
  const loadDate = table.columns.find(({ role }) => role === "load-date")?.name ?? "";
  return formerNames(vault, originOf(vault, table.inputs[0], loadDate), loadDate).map(columnId);
}
