import { cached } from "../../base/collections.ts";
import { pairUp } from "../../base/pairs.ts";
import type { Mapping, Value } from "../../base/value.ts";
import { contentsOf } from "../../dbt/contents.ts";
import { classifyHook, HOOK_KEYS, type HookEffect, hookTexts, nodeHooks } from "../../dbt/hooks.ts";
import { sqlTokens } from "../../syntax/sql/tokens.ts";
import { holdsHistory } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import type { StorageChange } from "../change.ts";
import { configIn, effectiveConfigIn } from "../hand-written.ts";
import { snapshotDefinitions } from "../upstream/definitions.ts";
import type { Version, Versions } from "../version.ts";

/** A hook that is not known to be harmless. */
interface Hook {
  /** Such as `on-run-end`, or the model that has it. Empty for the model that is being compared. */
  owner: string;
  effect: HookEffect;
  /** Changes when the hook, its time to run, or a var or macro behind it does. */
  id: string;
}

type ChangedHook = Hook & { isRemoved: boolean };

const RUN_HOOKS = ["on-run-start", "on-run-end"];

/** The hooks that come, go or change, and that may alter a table's rows: its own, the run's, and other models'. */
export function hookChanges(old: Model, now: Model, versions: Versions): StorageChange[] {
  const own = changed(
    modelHooks("", old.effectiveConfig, versions[0]),
    modelHooks("", now.effectiveConfig, versions[1]),
  );
  const { ofRun, ofModels } = otherHooks(versions);
  const names = namesOf(now);
  const isNamed = ({ effect }: Hook) => names.some((name) => effect.words.has(name));
  const others = [
    ...ofRun.filter((hook) => isNamed(hook) || !hook.namesTable),
    ...ofModels.filter((hook) => isNamed(hook) && hook.owner !== now.name && hook.owner !== old.name),
  ];
  const toChange = (hook: ChangedHook) => {
    const { owner, isRemoved, effect } = hook;
    const destroys = !isRemoved && (owner === "" || isNamed(hook));
    return { kind: "hook" as const, owner, isRemoved, verb: destroys ? effect.verb : undefined };
  };
  // One change for its own hooks and one for the others: a destructive one if there is any.
  return [own, others].flatMap((hooks) => {
    const changes = hooks.map(toChange);
    return changes.find(({ verb }) => verb) ?? changes.slice(0, 1);
  });
}

function namesOf({ name, effectiveConfig }: Model): string[] {
  return [name, effectiveConfig.alias ?? name].map((text) => String(text).toLowerCase());
}

const otherHooks = cached((versions: Versions) => {
  const [before, after] = versions;
  const tables = new Set(after.vault.models.filter(holdsHistory).flatMap(namesOf));
  const ofRun = changed(runHooks(before), runHooks(after)).map((hook) => {
    // A statement such as `set time zone` reaches every table, whatever the others name.
    const { words } = hook.effect;
    const setsSession = words.has("session") || words.has("zone") || words.has("timezone");
    return { ...hook, namesTable: !setsSession && [...words].some((word) => tables.has(word)) };
  });
  return { ofRun, ofModels: changed(allModelHooks(before), allModelHooks(after)) };
});

function runHooks(version: Version): Hook[] {
  return RUN_HOOKS.flatMap((key) => risky(key, key, version.project.settings[key], version));
}

function allModelHooks(version: Version): Hook[] {
  const { project, vault, ownFile } = version;
  const handWritten = contentsOf(project)
    .nodeFiles()
    .flatMap(({ name }) => {
      const file = vault.byName.has(name) ? undefined : ownFile(name);
      if (!file) return [];
      return [
        ...modelHooks(name, effectiveConfigIn(file, name, project), version),
        ...queriesRunBy(name, file.text, version),
      ];
    });
  return [
    ...vault.models.flatMap(({ name, effectiveConfig }) => modelHooks(name, effectiveConfig, version)),
    ...handWritten,
    ...nodeHooks(project).flatMap(({ owner, config }) => modelHooks(owner, config, version)),
    ...[...snapshotDefinitions(project)].flatMap(([name, text]) =>
      modelHooks(name, configIn({ text, tokens: [] }), version),
    ),
  ];
}

/** SQL that a model sends while it is compiled acts like a hook. Mostly it only reads, so only a destructive one counts. */
function queriesRunBy(owner: string, text: string, version: Version): Hook[] {
  const sendsSql = [text, ...version.jinja.textsBehind(text)].some((part) => /\b(run_query|statement) ?\(/.test(part));
  return sendsSql ? risky(owner, "run_query", text, version).filter(({ effect }) => effect.verb) : [];
}

function modelHooks(owner: string, config: Mapping, version: Version): Hook[] {
  return HOOK_KEYS.flatMap((key) => risky(owner, key, config[key], version));
}

function risky(owner: string, key: string, value: Value | undefined, { jinja }: Version): Hook[] {
  return hookTexts(value).flatMap((sql) => {
    const effect = classifyHook(sql, jinja);
    const id = [owner, key, ...sqlTokens(sql), ...jinja.textsBehind(sql)].join(" ");
    return effect.kind === "harmless" ? [] : { owner, effect, id };
  });
}

function changed(old: readonly Hook[], now: readonly Hook[]): ChangedHook[] {
  const { added, removed } = pairUp(old, now, ({ id }) => id);
  return [
    ...added.map((hook) => ({ ...hook, isRemoved: false })),
    ...removed.map((hook) => ({ ...hook, isRemoved: true })),
  ];
}
