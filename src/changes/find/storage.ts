import { isDeepStrictEqual } from "node:util";
import { adaptersOf, runsOnlyOn } from "../../dbt/adapters.ts";
import type { Project } from "../../dbt/project.ts";
import { warehouse } from "../../dbt/warehouses/warehouse.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import {
  configText,
  hasRows,
  holdsHistory,
  isBuilt,
  isEnabled,
  loadsInPlace,
  materialization,
  replacementRule,
  tableName,
} from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import type { StorageChange } from "../change.ts";
import { changedBehind, type Versions } from "../version.ts";
import { hookChanges } from "./hooks.ts";

const NAMING_MACROS = "{{ generate_database_name() }} {{ generate_schema_name() }} {{ generate_alias_name() }}";

/** What a change of config does to the table as a whole: where it is, whether it is loaded, and whether it is kept. */
export function storageChanges(old: Model, now: Model, versions: Versions): StorageChange[] {
  const changes = [moved(old, now, versions), switched(old, now, versions), rematerialized(old, now, versions)];
  if (hasRows(old) && holdsHistory(now)) {
    changes.push(replacing(old, now), dropsExtraColumns(old, now), ...hookChanges(old, now, versions));
  }
  return changes.filter((change) => change !== undefined);
}

function moved(old: Model, now: Model, versions: Versions): StorageChange | undefined {
  const { project } = versions[1];
  const [from, to] = [tableName(old, adaptersOf(project)), tableName(now, adaptersOf(project))];
  const isSame = from === to || (from.toLowerCase() === to.toLowerCase() && ignoresTableCase(project));
  if (!isSame) return { kind: "moved", from, to };
  const cause = holdsHistory(old) ? namingChange(to, versions) : undefined;
  if (cause) return { kind: "name-in-doubt", cause };
  return old.name === now.name ? undefined : { kind: "renamed-in-place", table: to };
}

/** Elsewhere dbt puts names in quotes, and refuses a table whose name differs only in letter case. */
function ignoresTableCase(project: Project): boolean {
  return (
    project.settings.quoting === undefined && runsOnlyOn(project, (adapter) => warehouse(adapter).nameCase === "upper")
  );
}

function namingChange(name: string, versions: Versions): string | undefined {
  const [was, is] = versions.map(({ project }) => project.settings);
  if (!isDeepStrictEqual(was?.quoting, is?.quoting)) return "quoting in dbt_project.yml";
  if (was?.profile && is?.profile && was.profile !== is.profile) return "the profile in dbt_project.yml";
  return changedBehind(NAMING_MACROS, versions) ?? changedBehind(name, versions, "text");
}

function switched(old: Model, now: Model, versions: Versions): StorageChange | undefined {
  const [was, is] = [isBuilt(old, versions[0].project), isBuilt(now, versions[1].project)];
  if (!was) return is ? { kind: "switched-on" } : undefined;
  if (!is) return { kind: "switched-off", how: isEnabled(now) ? "unread" : "disabled" };
  return mayChangeByJinja("enabled", old, now, versions) ? { kind: "switched-off", how: "by-jinja" } : undefined;
}

function rematerialized(old: Model, now: Model, versions: Versions): StorageChange | undefined {
  if (holdsHistory(old) && !loadsInPlace(now)) return { kind: "history-dropped" };
  const isInDoubt = (key: string) => mayChangeByJinja(key, old, now, versions);
  if (holdsHistory(old) && ["materialized", "full_refresh"].some(isInDoubt))
    return { kind: "materialization-in-doubt" };
  const [from, to] = [materialization(old), materialization(now)];
  return from === to ? undefined : { kind: "rematerialized", from, to };
}

/** Whether Jinja decides a config value, and that Jinja or a var or macro behind it changes. */
function mayChangeByJinja(key: string, old: Model, now: Model, versions: Versions): boolean {
  const value = configText(now, key) ?? "";
  return hasJinja(value) && (value !== configText(old, key) || changedBehind(value, versions) !== undefined);
}

function replacing(old: Model, now: Model): StorageChange | undefined {
  const [was, is] = [replacementRule(old), replacementRule(now)];
  return is && !isDeepStrictEqual(was, is) ? { kind: "rows-replaced", rule: `${is.key}: ${is.value}` } : undefined;
}

function dropsExtraColumns(old: Model, now: Model): StorageChange | undefined {
  const [was, is] = [old, now].map((model) => configText(model, "on_schema_change") ?? "ignore");
  const keepsColumns = ["ignore", "fail", "append_new_columns"].includes(is ?? "");
  return was === is || keepsColumns ? undefined : { kind: "drops-extra-columns" };
}
