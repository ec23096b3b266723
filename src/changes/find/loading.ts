import { cached } from "../../base/collections.ts";
import { changedDependency } from "../../dbt/jinja-context.ts";
import { PACKAGES } from "../../packages/index.ts";
import { isPlainName } from "../../syntax/sql/names.ts";
import { materialization, replacementRule } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import type { LoadChange } from "../change.ts";
import { type Differences, pairSources } from "../difference.ts";
import { significantConfig, undescribedSettings } from "../settings.ts";
import type { Version, Versions } from "../version.ts";

const LONGEST_SHOWN = 40;

/** What changes in how a loaded table takes its rows. A setting counts unless it is known to be harmless. */
export function loadChanges(old: Model, now: Model, differences: Differences): LoadChange[] {
  const { versions, upstream } = differences;
  const causes = [
    ...changedSettings(configOf(old, versions[0]), configOf(now, versions[1])),
    ...changedSettings(undescribedSettings(old, versions[0]), undescribedSettings(now, versions[1])),
    ...changedReplacements(versions),
    changedVersion(old, now, versions),
    ...changedLoadColumns(old, now, differences),
    upstream.ofTerms(upstream.before.sideInputs(old), upstream.after.sideInputs(now)),
  ];
  const settings = causes.flatMap((cause): LoadChange[] => (cause ? [{ kind: "setting", cause }] : []));
  return [...ruleChanges(old, now), ...settings];
}

/** A new major version of the package, or before 1.0 a new minor one, may load other rows. */
function changedVersion(old: Model, now: Model, versions: Versions): string | undefined {
  const [was, is] = versions.map(({ project }) => project.packages.find(({ name }) => name === now.package)?.version);
  if (old.package !== now.package || was === undefined || is === undefined || was === is) return undefined;
  const series = (version: string) => /^0\.\w+|^\d+/.exec(version)?.[0];
  return series(was) === series(is) ? undefined : `${now.package} changes from ${was} to ${is}`;
}

/** A materialization may read a column of the stage that the table does not store, such as `rank_column`. */
function changedLoadColumns(old: Model, now: Model, differences: Differences): string[] {
  const { before, after, versions } = differences;
  if (materialization(now) === "incremental") return [];
  const { pairs } = pairSources(before.sourcesOf(old), after.sourcesOf(now));
  const named = [...significantConfig(now.effectiveConfig, versions[1])].filter(([, value]) => isPlainName(value));
  return named.flatMap(([key, column]) =>
    pairs.flatMap(([was, is]) => {
      const isColumn = versions[1].columns.has(is.input, column);
      const difference = isColumn && differences.between(before.of(was.input, column), after.of(is.input, column));
      return difference ? `its ${key} is ${column}, where ${difference.cause}` : [];
    }),
  );
}

function ruleChanges(old: Model, now: Model): LoadChange[] {
  return (now.table.loadRules ?? []).flatMap((rule): LoadChange[] => {
    const was = old.table.loadRules?.find(({ name }) => name === rule.name)?.value ?? rule.value;
    return was === rule.value ? [] : [{ kind: "load-rule", rule, was }];
  });
}

/** These only add rows, unless a short `unique_key` makes them replace some. */
const ADDING_STRATEGIES = ["append", "merge", "delete+insert", "default"];

function configOf(model: Model, version: Version): Map<string, string> {
  const config = significantConfig(model.effectiveConfig, version);
  config.delete("on_schema_change");
  if (replacementRule(model)) return config;
  config.delete("unique_key");
  if (ADDING_STRATEGIES.includes(config.get("incremental_strategy") ?? "")) config.delete("incremental_strategy");
  return config;
}

function changedSettings(old: ReadonlyMap<string, string>, now: ReadonlyMap<string, string>): string[] {
  const names = [...new Set([...old.keys(), ...now.keys()])].filter((name) => old.get(name) !== now.get(name));
  return names.map((name) => {
    const values = [old.get(name) ?? "the default", now.get(name) ?? "the default"];
    const isShort = values.every((value) => value.length <= LONGEST_SHOWN);
    return isShort ? `${name} changes from ${values.join(" to ")}` : `${name} changes`;
  });
}

/** The project's overrides of dbt's or a package's macros. Those of hashes and model types are compared with each column. */
const changedReplacements = cached(([before, after]: Versions): string[] => {
  const [old, now] = [before.jinja.replacements(), after.jinja.replacements()];
  const followed = PACKAGES.flatMap(({ calls, modelTypes }) =>
    calls ? [...calls.hashMacros, ...Object.keys(modelTypes)] : [],
  );
  const names = [...new Set([...old.keys(), ...now.keys()])].filter((name) => !followed.includes(name));
  return names
    .filter((name) => changedDependency(old.get(name) ?? new Map(), now.get(name) ?? new Map()))
    .map((name) => `the project's override of the macro ${name} changes`);
});
