import { groupBy, lazy } from "../../base/collections.ts";
import { type Location, whereIs } from "../../base/diagnostics/diagnostic.ts";
import { classifyHook, HOOK_KEYS, hookTexts } from "../../dbt/hooks.ts";
import { JinjaContext } from "../../dbt/jinja-context.ts";
import { sqlTokens } from "../../syntax/sql/tokens.ts";
import { configText, holdsHistory } from "../../vault/history.ts";
import { holdsCodes } from "../../vault/kinds.ts";
import type { Model } from "../../vault/model.ts";
import type { Finding, Rule } from "../../vault/rule.ts";

/** A statement that changes rows, and the lower-case name of its table: `this` for the hook's own. */
interface Change {
  verb: string;
  table: string;
}

const VERB = String.raw`delete(?: from)?|truncate(?: table)?|update|merge(?: into)?|drop table(?: if exists)?|insert overwrite(?: into| table)?|replace (?:\w+ )?table`;
const NAME = String.raw`(?:\{\{[^{}]*\}\}|[\w"\x60])+`;
const STATEMENT = new RegExp(String.raw`(?<!\. ?)\b(${VERB}) (?:${NAME} \. ){0,2}(${NAME})`, "g");
const BY_ADAPTER = /\badapter \. (drop|truncate)_relation \( (?:relation = )?this \)/g;

export const destructiveHook: Rule = {
  code: "destructive-hook",
  *checkVault({ project, vault }) {
    const jinja = new JinjaContext(project);
    const known = new Map<string, Change[]>();
    const byTable = lazy(() =>
      groupBy(vault.models, (model) => (configText(model, "alias") ?? model.name).toLowerCase()),
    );
    const byName = lazy(() => groupBy(vault.models, ({ name }) => name.toLowerCase()));
    function* check(hooks: readonly string[], key: string, owner: Model | undefined, place: () => Location) {
      for (const sql of hooks) {
        const changes = known.get(sql) ?? changesBy(sql, jinja);
        known.set(sql, changes);
        for (const { verb, table } of changes) {
          const target = table === "this" ? owner : (byTable().get(table) ?? byName().get(table))?.[0];
          if (target && keepsRows(target)) yield finding(target, verb, key, owner, place());
        }
      }
    }
    for (const key of ["on-run-start", "on-run-end"])
      yield* check(hookTexts(project.settings[key]), key, undefined, () => project.place.at(key).locate());
    for (const model of vault.models) {
      for (const key of HOOK_KEYS) {
        const hooks = model.effectiveConfig[key];
        if (hooks) yield* check(hookTexts(hooks), key, model, () => model.option(["config", key]).locate());
      }
    }
  },
};

function keepsRows(model: Model): boolean {
  return model.table.keepsHistory && holdsHistory(model) && !holdsCodes(model.table);
}

function changesBy(sql: string, jinja: JinjaContext): Change[] {
  if (classifyHook(sql, jinja).kind === "harmless") return [];
  const typed = sqlTokens(sql).join(" ");
  const text = [typed, ...jinja.textsBehind(typed)].join(" ; ").toLowerCase();
  // A macro that is given the table alone has it under the name of its parameter.
  const passesTable = /\( (\w+ = )?this \)/.test(typed);
  return [
    ...[...text.matchAll(STATEMENT)].map(([, verb = "", name = ""]) => ({ verb, table: tableOf(name, passesTable) })),
    ...[...text.matchAll(BY_ADAPTER)].map(([, verb = ""]) => ({ verb, table: "this" })),
  ];
}

function tableOf(name: string, passesTable: boolean): string {
  const bare = name.replace(/^["`]|["`]$/g, "");
  const isOwn = /^\{\{ this( \. (name|identifier|table|render \( \)))? \}\}$/.test(bare);
  if (isOwn || (passesTable && /^\{\{ \w+ \}\}$/.test(bare))) return "this";
  return /^\{\{ ref \( ["'](\w+)["'] \) \}\}$/.exec(bare)?.[1] ?? bare;
}

function finding(model: Model, verb: string, key: string, owner: Model | undefined, location: Location): Finding {
  const hook = owner ? `A ${key} of ${owner.name}` : `An ${key} hook`;
  return {
    model,
    message: `${hook} runs ${verb} on ${owner === model ? "its table" : model.name}. The loaded rows that it changes or removes cannot be loaded again.`,
    hint: `Remove the hook. If it is intended, as for a retention period, set rules: { destructive-hook: "off" } in the options of ${model.name}.`,
    location,
    cause: whereIs(location),
  };
}
