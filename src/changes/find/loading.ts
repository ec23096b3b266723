import { cached } from "../../base/collections.ts";
import { changedDependency } from "../../dbt/jinja-context.ts";
import { PACKAGES } from "../../packages/index.ts";
import { replacementRule } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import type { LoadChange } from "../change.ts";
import type { Differences } from "../difference.ts";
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
    upstream.ofTerms(upstream.before.sideInputs(old), upstream.after.sideInputs(now)),
  ];
  const settings = causes.flatMap((cause): LoadChange[] => (cause ? [{ kind: "setting", cause }] : []));
  return [...ruleChanges(old, now), ...settings];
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

/** The project's macros that take the place of dbt's or a package's. Those of hashes and model types are followed by column. */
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
