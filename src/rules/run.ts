import { groupBy } from "../base/collections.ts";
import { own } from "../base/value.ts";
import { CODES } from "../diagnostics/catalogue.ts";
import { type Diagnostic, type Severity, whereIs } from "../diagnostics/diagnostic.ts";
import { packageNamed } from "../packages/index.ts";
import { listed } from "../text/words.ts";
import type { Model, ModelOptions, RuleLevel } from "../vault/model.ts";
import type { Finding, Rule, RuleContext } from "../vault/rule.ts";
import { inventoryOf } from "../workspace/inventory.ts";
import { knownColumns } from "../workspace/known-columns.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { RULES } from "./index.ts";
import { unknownRule } from "./project/unknown-rule.ts";

/** A finding, with the model that was being checked. */
type Found = Finding & { checked?: Model };

interface Run {
  rule: Rule;
  context: RuleContext;
  findings: Found[];
}

/** Runs the rules over the whole vault, and reports what concerns the selected models or the project. */
export async function runRules(workspace: Workspace, selected: readonly Model[]): Promise<Diagnostic[]> {
  const { project, vault, configs, included } = workspace;
  const context: RuleContext = {
    project,
    vault,
    models: vault.models,
    columns: knownColumns(workspace),
    inventory: inventoryOf(workspace),
    configFiles: [...configs, ...included],
  };
  const general = [...RULES, unknownRule(Object.keys(CODES))].map((rule) => startRun(rule, context));
  const runs = [...general];
  const chosen = new Set(selected);
  for (const [name, models] of groupBy(vault.models, (model) => model.package)) {
    const scope = { ...context, models };
    const particular = (packageNamed(name)?.rules ?? []).map((rule) => startRun(rule, scope));
    runs.push(...particular);
    // Model by model, not rule by rule: what one rule has looked up is then still at hand for the next.
    const all = [...general, ...particular].filter(({ rule }) => rule.checkModel);
    for (const model of models) if (chosen.has(model)) checkModel(model, all);
  }
  const isWanted = ({ model, checked }: Found) => checked !== undefined || !model || chosen.has(model);
  return runs.flatMap(({ rule, findings }) => report(rule, findings.filter(isWanted), workspace.options));
}

function startRun(rule: Rule, context: RuleContext): Run {
  return { rule, context, findings: [...(rule.checkVault?.(context) ?? [])] };
}

function checkModel(checked: Model, runs: readonly Run[]): void {
  for (const { rule, context, findings } of runs) {
    if (checked.options.rules[rule.code] === "off") continue;
    for (const finding of rule.checkModel?.(checked, context) ?? []) findings.push({ ...finding, checked });
  }
}

function report(rule: Rule, findings: readonly Found[], options: ModelOptions): Diagnostic[] {
  const live = findings.flatMap((finding) => {
    const severity = levelOf(rule, finding, options);
    const model = finding.checked ?? finding.model;
    const location = finding.location ?? (finding.model ?? model)?.place.at("name").locate();
    return severity === "off" ? [] : [{ ...finding, severity, model, location }];
  });
  const causeOf = ({ cause, location: at, message, severity }: (typeof live)[number]) =>
    `${severity}:${cause ?? `${at && whereIs(at)}:${message}`}`;
  return [...groupBy(live, causeOf).values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const { severity, message, hint, location, model } = first;
    const others = [
      ...new Set(rest.flatMap((found) => (found.model && found.model !== model ? found.model.name : []))),
    ];
    const also = others.length > 0 ? ` This also concerns ${listed(others)}.` : "";
    return { severity, code: rule.code, message: message + also, ...(hint ? { hint } : {}), ...location };
  });
}

/** The model that the finding points at decides, then the one that was checked, then the project. */
function levelOf({ code, severity }: Rule, { model, checked }: Found, options: ModelOptions): Severity | RuleLevel {
  const set =
    model || checked
      ? (own(model?.options.rules, code) ?? own(checked?.options.rules, code))
      : own(options.rules, code);
  return set ?? severity ?? own<Severity>(CODES, code) ?? "warning";
}
