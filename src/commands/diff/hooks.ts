import { cached } from "../../base/collections.ts";
import { asList, isMapping, type Value } from "../../base/value.ts";
import type { Model } from "../../vault/model.ts";
import { type Finding, finding } from "./change.ts";
import type { Version, Versions } from "./version.ts";

/** After a dot the word is a method of Jinja, as in `options.update(…)`. */
const CHANGES_ROWS = /(?<!\. ?)\b(delete|truncate|update|merge|drop)\b/i;
const RUN_HOOKS = ["on-run-start", "on-run-end"];

/** The new or changed hooks that may alter a table's rows: its own, and those of the run that name it. */
export function hookFindings(old: Model, now: Model, versions: Versions): Finding[] {
  const hooksOf = ({ effectiveConfig: config }: Model) => [...asList(config.pre_hook), ...asList(config.post_hook)];
  const own = risky(hooksOf(old), hooksOf(now), versions).map(
    ({ verb }) => `It has a new or changed hook that says ${verb}`,
  );
  const names = [now.name, now.effectiveConfig.alias ?? now.name].map((name) => String(name).toLowerCase());
  const ofRun = runHooks(versions)
    .filter(({ words }) => names.some((name) => words.has(name)))
    .map(({ key, verb }) => `A new or changed ${key} hook names it and says ${verb}`);
  return [...own.slice(0, 1), ...ofRun.slice(0, 1)].map((what) =>
    finding(
      "breaking",
      `${what}; what that does cannot be known from the files.`,
      "It may change or remove loaded rows.",
      "Try it on a copy of the table first.",
    ),
  );
}

const runHooks = cached((versions: Versions) =>
  RUN_HOOKS.flatMap((key) => {
    const [old = [], now = []] = versions.map(({ project }) => asList(project.settings[key]));
    return risky(old, now, versions).map(({ verb, text }) => ({
      key,
      verb,
      words: new Set(text.toLowerCase().match(/\w+/g)),
    }));
  }),
);

function risky(
  old: readonly Value[],
  now: readonly Value[],
  [before, after]: Versions,
): { verb: string; text: string }[] {
  const known = new Set(old.map((hook) => textOf(hook, before)));
  return now.flatMap((hook) => {
    const text = textOf(hook, after);
    const verb = known.has(text) ? undefined : CHANGES_ROWS.exec(text)?.[0];
    return verb ? { verb, text } : [];
  });
}

/** A hook's SQL, with that of the project's macros that it calls. */
function textOf(hook: Value, { jinja }: Version): string {
  const sql = String(isMapping(hook) ? hook.sql : hook);
  return [sql, ...jinja.textsBehind(sql)].join("\n");
}
