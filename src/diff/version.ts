import { isMapping, type Mapping, own } from "../base/value.ts";
import { checkSchema } from "../config/schema.ts";
import { packageNamed } from "../packages/index.ts";
import { inheritedConfig } from "../project/model-config.ts";
import type { Project } from "../project/project.ts";
import { ColumnFinder } from "../vault/columns.ts";
import type { Model } from "../vault/model.ts";
import { createVault, type Vault } from "../vault/vault.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { configIn, type OwnFile, ownFilesOf } from "./hand-written.ts";
import { JinjaContext, withVars } from "./jinja-context.ts";

/** One side of the comparison. */
export interface Version {
  workspace: Workspace;
  project: Project;
  /** The workspace's models with their vars filled in, and stand-ins for those that only the other side generates. */
  vault: Vault;
  columns: ColumnFinder;
  jinja: JinjaContext;
  ownFile(name: string): OwnFile | undefined;
}

export type Versions = readonly [before: Version, after: Version];

export function versionOf(workspace: Workspace, other: Workspace): Version {
  const { project } = workspace;
  const ownFile = ownFilesOf(project);
  const standIns = other.vault.models.flatMap((model) => {
    const file = workspace.vault.byName.has(model.name) ? undefined : ownFile(model.name);
    return file ? standIn(model, file, workspace) : [];
  });
  const vault = createVault([...workspace.vault.models, ...standIns].map((model) => filledIn(model, workspace)));
  return { workspace, project, vault, columns: new ColumnFinder(vault), jinja: new JinjaContext(project), ownFile };
}

/** The keys that decide where a table is and whether it is kept, which a hand-written file sets for itself. */
const PLACING = ["materialized", "alias", "schema", "database", "enabled", "full_refresh"];

/** A hand-written model is taken to do what the other side's entry says, so that changes are followed through it. */
function standIn(model: Model, file: OwnFile, workspace: Workspace): Model {
  const set: Mapping = { materialized: "view", ...inheritedConfig(workspace.project, file.file), ...configIn(file) };
  const effectiveConfig = Object.fromEntries([
    ...Object.entries(model.effectiveConfig).filter(([key]) => !PLACING.includes(key)),
    ...Object.entries(set).filter(([key]) => PLACING.includes(key)),
  ]);
  return describedAgain({ ...model, path: file.file, effectiveConfig }, workspace);
}

function filledIn(model: Model, workspace: Workspace): Model {
  const given = [model.arguments, model.effectiveConfig];
  if (!JSON.stringify(given).includes("var(")) return model;
  const [args, config] = given.map((mapping) => withVars(mapping, workspace.project.vars));
  if (!isMapping(args) || !isMapping(config)) return model;
  const type = own(packageNamed(model.package)?.modelTypes, model.type);
  // The check may correct what it is given, which can be a part of the project's vars.
  const checked: Mapping = JSON.parse(JSON.stringify(args));
  const fits = type && checkSchema(type.schema, checked, { name: model.name, placeOf: model.argument }).length === 0;
  return describedAgain({ ...model, arguments: fits ? checked : model.arguments, effectiveConfig: config }, workspace);
}

function describedAgain(model: Model, { project }: Workspace): Model {
  const type = own(packageNamed(model.package)?.modelTypes, model.type);
  if (!type || type.readsOthers) return model;
  const context = { project, package: model.package, config: model.effectiveConfig };
  return { ...model, table: type.describe(model.arguments, context) };
}
