import { cached, groupBy, memoized } from "../../base/collections.ts";
import { CODES } from "../../base/diagnostics/catalogue.ts";
import { type Diagnostic, hasErrors } from "../../base/diagnostics/diagnostic.ts";
import { withProgress } from "../../base/progress.ts";
import { inventoryWith } from "../../load/inventory.ts";
import { knownColumns } from "../../load/known-columns.ts";
import type { Workspace } from "../../load/workspace.ts";
import { atLevels } from "../../output/apply.ts";
import { packageNamed } from "../../packages/index.ts";
import type { Model, ModelOptions } from "../../vault/model.ts";
import type { Rule, RuleContext } from "../../vault/rule.ts";
import type { TableKind } from "../../vault/table.ts";
import { type Reported, withLoweredLevels } from "./hand-written.ts";
import { RULES } from "./index.ts";
import { ownRulesOf, type RuleFolder } from "./own-rules.ts";
import { unknownRule } from "./project/unknown-rule.ts";
import { type Found, report, usualLevel } from "./report.ts";

interface Run {
  rule: Rule;
  context: RuleContext;
  findings: Found[];
}

/** Its `options` set the level of a finding that concerns no model. */
type Scoped = Run & { options: ModelOptions };

/**
 * Runs the rules over the whole vault, and reports what concerns the selected models or the project. `planned` names
 * the models that the user's packs write.
 */
export async function runRules(
  workspace: Workspace,
  selected: readonly Model[],
  planned: readonly string[] = [],
): Promise<Diagnostic[]> {
  const found = await findingsOf(workspace, selected, planned);
  const configured = workspace.handWritten?.configured;
  if (!configured) return found;
  const ofConfigs = selected.flatMap(({ name }) => configured.vault.byName.get(name) ?? []);
  return withLoweredLevels(found, workspace, () => findingsOf(configured, ofConfigs, planned));
}

/** Whether `runRules` could give an error. In most projects it gives only warnings and notes. */
export function mayFindErrors({ options, vault: { models }, derivations }: Workspace): boolean {
  const packages = new Set(models.map((model) => model.package));
  const rules = [...RULES, ...[...packages].flatMap((name) => packageNamed(name)?.rules ?? [])];
  const allOptions = new Set([options, ...models.map((model) => model.options)]);
  const addsErrors = ({ rules: levels, validationsDir }: ModelOptions) =>
    validationsDir !== undefined || Object.values(levels).includes("error");
  return (
    derivations.length > 0 ||
    rules.some((rule) => usualLevel(rule) === "error") ||
    [...allOptions].some(addsErrors) ||
    models.some(({ remarks }) => remarks && hasErrors(remarks))
  );
}

async function findingsOf(
  workspace: Workspace,
  selected: readonly Model[],
  planned: readonly string[],
): Promise<Reported[]> {
  const { project, vault, configs, included, derivations } = workspace;
  const context: RuleContext = {
    project,
    vault,
    models: vault.models,
    entityModels: derivations.map(({ model }) => model),
    columns: knownColumns(workspace),
    inventory: inventoryWith(workspace, planned),
    configFiles: [...configs, ...included],
  };
  const chosen = new Set(selected);
  const folders = await ownRulesOf(workspace);
  const ownRuns = folders.flatMap(({ rules, models, entityModels, options }) => {
    // A user's rule cannot know that the vault lacks the models that have an error.
    if (workspace.unread) return [];
    const runs = rules.map((rule) => ({ ...startRun(rule, { ...context, models, entityModels }), options }));
    checkModels(models, chosen, runs);
    return runs;
  });
  const codes = [...Object.keys(CODES), ...folders.flatMap(({ rules }) => rules.map(({ code }) => code))];
  const builtIn = runBuiltIn(workspace, context, chosen, codes).map((run) => withoutReplaced(run, folders, workspace));
  const isWanted = ({ model, checked }: Found) => checked !== undefined || !model || chosen.has(model);
  return [
    ...[...builtIn, ...ownRuns].flatMap(({ rule, findings, options }) =>
      report(rule, findings.filter(isWanted), options),
    ),
    ...selected.flatMap(({ remarks, options }) => (remarks ? atLevels(remarks, options.rules) : [])),
    ...[...derivations, ...folders].flatMap(({ diagnostics, options }) => atLevels(diagnostics, options.rules)),
  ];
}

/** Runs the rules over the models that loaded without an error. It is no mistake if a pattern matches none of them. */
export async function checkRemainder(remainder: Workspace, patterns?: readonly string[]): Promise<Diagnostic[]> {
  const { models } = remainder.vault;
  if (!patterns) return runRules(remainder, models);
  const { select } = await import("../../load/on-demand.ts");
  const selected = patterns.flatMap((pattern) => select(models, [pattern]).value ?? []);
  return runRules(remainder, selected);
}

function runBuiltIn(
  workspace: Workspace,
  context: RuleContext,
  chosen: ReadonlySet<Model>,
  codes: readonly string[],
): Scoped[] {
  const general = [...RULES.map((rule) => startGeneral(rule, context)), startRun(unknownRule(codes), context)];
  const runs = [...general];
  for (const [name, models] of groupBy(context.models, (model) => model.package)) {
    const scope = { ...context, models };
    const particular = (packageNamed(name)?.rules ?? []).map((rule) => startRun(rule, scope));
    runs.push(...particular);
    checkModels(withProgress("Checking models", models), chosen, [...general, ...particular]);
  }
  return [
    // Packages share codes, and findings of one cause become one message only within one run.
    ...[...groupBy(runs, ({ rule }) => rule.code).values()].flatMap((alike) => {
      const findings = alike.flatMap((run) => run.findings);
      return alike.slice(0, 1).map((run) => ({ ...run, findings, options: workspace.options }));
    }),
    ...workspace.derivations.flatMap(({ rules, options }) =>
      rules.map((rule) => ({ ...startRun(rule, context), options })),
    ),
  ];
}

/**
 * A user's rule replaces the built-in rule of the same code: for the models whose options name its folder, and for the
 * findings that concern the whole project.
 */
function withoutReplaced(run: Scoped, folders: readonly RuleFolder[], workspace: Workspace): Scoped {
  const replacing = folders.filter(({ rules }) => rules.some(({ code }) => code === run.rule.code));
  if (replacing.length === 0) return run;
  const stays = ({ model, checked }: Found) => {
    const options = (checked ?? model)?.options ?? run.options;
    return options !== workspace.options && !replacing.some(({ folder }) => folder === options.validationsDir);
  };
  return { ...run, findings: run.findings.filter(stays) };
}

function startRun(rule: Rule, context: RuleContext): Run {
  return { rule, context, findings: [...(rule.checkVault?.(context) ?? [])] };
}

/** By the inventory, of which a workspace has one. */
const vaultFindings = cached((_: RuleContext["inventory"]) => new Map<Rule, readonly Found[]>());

/** What a rule finds in the whole vault is the same for every selection, and `ui` checks one vault with many. */
function startGeneral(rule: Rule, context: RuleContext): Run {
  const known = vaultFindings(context.inventory);
  const findings = known.get(rule) ?? startRun(rule, context).findings;
  known.set(rule, findings);
  return { rule, context, findings: [...findings] };
}

const turnedOff = cached(
  ({ rules }: ModelOptions) => new Set(Object.keys(rules).filter((code) => rules[code] === "off")),
);

/** Goes model by model, not rule by rule, so that what one rule has looked up is still cached for the next. */
function checkModels(models: Iterable<Model>, chosen: ReadonlySet<Model>, runs: readonly Run[]): void {
  const runsFor = memoized((kind: TableKind) =>
    runs.filter(({ rule }) => rule.checkModel && (!rule.kinds || rule.kinds.includes(kind))),
  );
  for (const checked of models) {
    if (!chosen.has(checked)) continue;
    const off = turnedOff(checked.options);
    for (const { rule, context, findings } of runsFor(checked.table.kind)) {
      if (off.size > 0 && off.has(rule.code)) continue;
      for (const finding of rule.checkModel?.(checked, context) ?? []) findings.push({ ...finding, checked });
    }
  }
}
