import { groupBy } from "../base/collections.ts";
import { own } from "../base/value.ts";
import { CODES } from "../diagnostics/catalogue.ts";
import type { Diagnostic, Severity } from "../diagnostics/diagnostic.ts";
import { packageNamed } from "../packages/index.ts";
import { ColumnFinder } from "../vault/columns.ts";
import type { Model, ModelOptions } from "../vault/model.ts";
import type { Finding, Rule, RuleContext } from "../vault/rule.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { RULES } from "./index.ts";

/** Runs the rules over the whole vault, and reports what concerns the selected models or the project. */
export async function runRules(workspace: Workspace, selected: readonly Model[]): Promise<Diagnostic[]> {
  const { project, vault, configs, included } = workspace;
  const context = {
    project,
    vault,
    models: vault.models,
    columns: new ColumnFinder(vault),
    configFiles: [...configs, ...included],
  };
  const runs = RULES.map((rule): [Rule, RuleContext] => [rule, context]);
  for (const [name, models] of groupBy(vault.models, (model) => model.package)) {
    for (const rule of packageNamed(name)?.rules ?? []) runs.push([rule, { ...context, models }]);
  }
  const chosen = new Set(selected);
  return runs.flatMap(([rule, scope]) =>
    findingsOf(rule, scope, chosen).flatMap((finding) => report(rule, finding, workspace.options) ?? []),
  );
}

function findingsOf(rule: Rule, context: RuleContext, chosen: ReadonlySet<Model>): Finding[] {
  const findings = [...(rule.checkVault?.(context) ?? [])].filter(({ model }) => !model || chosen.has(model));
  if (!rule.checkModel) return findings;
  for (const model of context.models) {
    if (!chosen.has(model) || own(model.options.rules, rule.code) === "off") continue;
    for (const finding of rule.checkModel(model, context)) findings.push({ model, ...finding });
  }
  return findings;
}

function report(
  { code, severity }: Rule,
  { message, hint, location, model }: Finding,
  options: ModelOptions,
): Diagnostic | undefined {
  const level = own((model?.options ?? options).rules, code) ?? severity ?? own<Severity>(CODES, code) ?? "warning";
  if (level === "off") return undefined;
  return {
    severity: level,
    code,
    message,
    ...(hint ? { hint } : {}),
    ...(location ?? model?.place.at("name").locate()),
  };
}
