// The library. library/api.d.ts states and explains what it offers.
import { resolve } from "node:path";
import type { Diagnostic, Result } from "../base/diagnostics/diagnostic.ts";
import { planDocs as docsPlan } from "../commands/docs/plan.ts";
import { withKeptFilesSummed } from "../commands/sql/kept.ts";
import { planSql as sqlPlan } from "../commands/sql/plan.ts";
import { loadWorkspace, wholeVault } from "../load/load.ts";
import type { Workspace } from "../load/workspace.ts";
import { applyToDisk, atLevels, fails, fileResults } from "../output/apply.ts";
import type { Plan } from "../output/plan.ts";
import type * as Api from "./api.js";
import { checkOptions } from "./check-options.ts";
import { publicDiagnostics, publicPlan, publicProject } from "./public-form.ts";

interface Opened {
  workspace: Workspace;
  diagnostics: Diagnostic[];
}

/** What stands behind the objects that callers hold. */
const projects = new WeakMap<Api.Project, Opened>();
const plans = new WeakMap<Api.Plan, { plan: Plan; diagnostics: Diagnostic[]; workspace: Workspace }>();

export const loadProject: typeof Api.loadProject = async (options) => {
  checkOptions("loadProject", options, "projectPath");
  const { targetFolder, env = process.env } = options;
  const projectPath = resolve(options.projectPath);
  const output = options.output === undefined ? undefined : resolve(projectPath, options.output);
  const request = { cwd: projectPath, projectPath, targetFolder, env, package: options.package, output };
  const { value: workspace, diagnostics } = await loadWorkspace(request);
  if (!workspace) return { diagnostics: publicDiagnostics(diagnostics) };
  const project = publicProject(workspace, await wholeVault(workspace));
  projects.set(project, { workspace, diagnostics });
  return { project, diagnostics: publicDiagnostics(diagnostics) };
};

export const planSql: typeof Api.planSql = async (project, options = {}) => {
  checkOptions("planSql", options);
  const opened = behind(projects, project, "loadProject");
  return planned(opened, await sqlPlan(opened.workspace, { select: options.select }));
};

export const planDocs: typeof Api.planDocs = async (project, options = {}) => {
  checkOptions("planDocs", options);
  const { select, overwrite, handWritten } = options;
  const opened = behind(projects, project, "loadProject");
  const { value, diagnostics } = docsPlan(opened.workspace, { patterns: select, names: [], overwrite, handWritten });
  return planned(opened, { value, diagnostics: atLevels(diagnostics, opened.workspace.options.rules) });
};

export const applyPlan: typeof Api.applyPlan = async (given, options = {}) => {
  checkOptions("applyPlan", options);
  const { plan, diagnostics: earlier, workspace } = behind(plans, given, "planSql or planDocs");
  const { changes = [], diagnostics: found } = await applyToDisk(plan, earlier, options, workspace.options.rules);
  const diagnostics = await withKeptFilesSummed(found, workspace);
  return { ok: !fails(diagnostics, options), files: fileResults(changes), diagnostics: publicDiagnostics(diagnostics) };
};

export const validate: typeof Api.validate = async (project, options = {}) => {
  checkOptions("validate", options);
  const opened = behind(projects, project, "loadProject");
  const request = { select: options.select, checksHandWritten: true };
  const { plan, diagnostics } = planned(opened, await sqlPlan(opened.workspace, request));
  return plan ? (await applyPlan(plan, { dryRun: true })).diagnostics : diagnostics;
};

function planned(
  { workspace, diagnostics: earlier }: Opened,
  { value, diagnostics: found }: Result<Plan>,
): Api.Planned {
  const diagnostics = [...earlier, ...found];
  if (!value || fails(diagnostics, {})) return { diagnostics: publicDiagnostics(diagnostics) };
  const plan = publicPlan(value);
  plans.set(plan, { plan: value, diagnostics, workspace });
  return { plan, diagnostics: publicDiagnostics(diagnostics) };
}

function behind<Key extends object, T>(known: WeakMap<Key, T>, key: Key, maker: string): T {
  const found = known.get(key);
  if (!found)
    throw new TypeError(`dbtv-gen: pass the same object that ${maker} returned. After an error it returns none.`);
  return found;
}
