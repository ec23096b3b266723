import { asList } from "../../base/value.ts";
import { isInside, type Project } from "../../dbt/project.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { configText, holdsHistory, isEnabled, loadsInPlace, materialization, tableName } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import { type Finding, finding } from "./change.ts";
import { hookFindings } from "./hooks.ts";
import { changedBehind, type Versions } from "./version.ts";

const REPLACING_STRATEGIES = new Set(["insert_overwrite", "microbatch", "replace_where"]);
const NAMING_MACROS = "{{ generate_database_name() }}{{ generate_schema_name() }}{{ generate_alias_name() }}";

/** What a change of config does to the table as a whole: where it is, whether it is loaded, and whether it is kept. */
export function storageFindings(old: Model, now: Model, versions: Versions): Finding[] {
  return [
    ...asList(moved(old, now, versions)),
    ...asList(switchedOff(old, now, versions)),
    ...asList(rematerialized(old, now, versions)),
    ...(holdsHistory(old) && holdsHistory(now)
      ? [...asList(replacing(old, now)), ...hookFindings(old, now, versions)]
      : []),
  ];
}

function moved(old: Model, now: Model, versions: Versions): Finding | undefined {
  const [from, to] = [tableName(old), tableName(now)];
  const what = old.name === now.name ? `Its table moves from ${from} to ${to}.` : `It is renamed to ${now.name}.`;
  if (from.toLowerCase() !== to.toLowerCase()) {
    if (!holdsHistory(old)) return finding("safe", what, `It holds no history. dbt leaves ${from} behind: drop it.`);
    const advice =
      old.name === now.name
        ? "undo the change"
        : `keep the table with config: {alias: ${configText(old, "alias") ?? old.name}}`;
    const effect = `dbt starts an empty table, and the history stays behind in ${from}.`;
    return finding("breaking", what, effect, `Rename that table to ${to} before the next run, or ${advice}.`);
  }
  const dependency = holdsHistory(old) && changedBehind(`${NAMING_MACROS}${to}`, versions);
  if (!dependency)
    return old.name === now.name ? undefined : finding("safe", what, `It keeps its table, ${to}, and all rows.`);
  return finding(
    "breaking",
    `Its table's name depends on ${dependency}, which changes; the new name cannot be known from the files.`,
    "If it is another, dbt starts an empty table and the history stays behind.",
    "Compare the names that dbt ls --output json gives, and move the table before the next run.",
  );
}

function switchedOff(old: Model, now: Model, versions: Versions): Finding | undefined {
  const [was, is] = [runs(old, versions[0].project), runs(now, versions[1].project)];
  const condition = configText(now, "enabled") ?? "";
  const isInDoubt =
    hasJinja(condition) && (condition !== configText(old, "enabled") || changedBehind(condition, versions));
  if (!was) return is ? finding("safe", "dbt now runs it, and keeps any rows that it has.") : undefined;
  if (is && !isInDoubt) return undefined;
  const why = isEnabled(now) ? `dbt does not read ${now.path}.` : "It is disabled.";
  const what = is ? "Whether it is enabled changes with Jinja whose result cannot be known." : why;
  if (!holdsHistory(old)) return finding("safe", what, "It holds no history.");
  const effect = "While dbt does not run it the table stays, but the history of that time is never recorded.";
  return finding("breaking", what, effect, "Keep it running, unless the table is retired.");
}

function runs(model: Model, project: Project): boolean {
  return isEnabled(model) && isInside(model.path, project.paths.models) && !project.ignores(model.path);
}

function rematerialized(old: Model, now: Model, versions: Versions): Finding | undefined {
  const [from, to] = [materialization(old), materialization(now)];
  const what = from === to ? "It gets full_refresh: true." : `It is materialized as ${to}, no longer as ${from}.`;
  const advice = "Undo it, or back the table up before the next run.";
  if (holdsHistory(old) && !loadsInPlace(now))
    return finding("breaking", what, "The next run drops the table, and with it all history.", advice);
  if (holdsHistory(old) && hasJinja(to) && (from !== to || changedBehind(to, versions))) {
    const effect = "If that is a table or a view, the next run drops all history.";
    return finding("breaking", "Its materialization changes to one that Jinja decides.", effect, advice);
  }
  if (from === to) return undefined;
  if (now.table.rewritesRows && to === "incremental" && configText(now, "unique_key") === undefined)
    return finding("migration", what, "Each run adds all of its rows again.", `Set materialized back to ${from}.`);
  return finding("safe", what, holdsHistory(old) ? "Loads go on adding to its rows." : "It held no history.");
}

/** A unique key that holds the whole grain matches no loaded row, since the macros give only new ones. */
function replacing(old: Model, now: Model): Finding | undefined {
  const ruleOf = (model: Model) => {
    const strategy = configText(model, "incremental_strategy") ?? "";
    if (REPLACING_STRATEGIES.has(strategy)) return `incremental_strategy: ${strategy}`;
    const key = configText(model, "unique_key")
      ?.split(",")
      .map((name) => columnId(name.trim()))
      .sort();
    const { grain } = model.table;
    const holdsGrain = grain.length > 0 && grain.every((name) => key?.includes(columnId(name)));
    return key && !holdsGrain && strategy !== "append" ? `unique_key: ${key.join(", ")}` : undefined;
  };
  const rule = ruleOf(now);
  if (!rule || rule === ruleOf(old)) return undefined;
  return finding(
    "breaking",
    `With ${rule}, new rows replace loaded ones, whose history is lost.`,
    "Remove that setting.",
  );
}
