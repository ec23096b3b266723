// Describes a model's table again, once more is known than when it was read.
import { isMapping, type Mapping, own } from "../base/value.ts";
import { checkSchema } from "../config/schema.ts";
import type { Project } from "../dbt/project.ts";
import { writerOf } from "../packages/index.ts";
import type { ModelType, OtherModels } from "../packages/package.ts";
import { ColumnFinder } from "../vault/columns.ts";
import type { Model } from "../vault/model.ts";
import { createVault, type Vault } from "../vault/vault.ts";
import { withVars } from "./with-vars.ts";

/** A vault of models that were read apart. A table that depends on other models is described with all of them. */
export function vaultOf(models: readonly Model[], project: Project): Vault {
  const vault = createVault(models);
  const others = { vault, columns: new ColumnFinder(vault) };
  return createVault(
    models.map((model) => (typeOf(model)?.readsOthers ? describedAgain(model, project, others) : model)),
  );
}

/** The model with its vars filled in, as dbt would without `--vars`. */
export function filledIn(model: Model, project: Project): Model {
  const given = [model.arguments, model.effectiveConfig];
  if (!JSON.stringify(given).includes("var(")) return model;
  const [filled, effectiveConfig] = given.map((mapping) => withVars(mapping, project.vars));
  const type = typeOf(model);
  if (!type || !isMapping(filled) || !isMapping(effectiveConfig)) return model;
  const args = checked(filled, type, project) ?? model.arguments;
  return describedAgain({ ...model, arguments: args, effectiveConfig }, project);
}

/** A copy of arguments that fit their schema, since the check may correct what it is given. */
function checked(args: Mapping, { schema }: ModelType, { place }: Project): Mapping | undefined {
  const copy: Mapping = JSON.parse(JSON.stringify(args));
  return checkSchema(schema, copy, { name: "", placeOf: () => place }).length === 0 ? copy : undefined;
}

export function describedAgain(model: Model, project: Project, others?: OtherModels): Model {
  const type = typeOf(model);
  if (!type || (type.readsOthers && !others) || model.rendering) return model;
  const context = { project, package: model.package, config: model.effectiveConfig, others };
  return { ...model, table: type.describe(model.arguments, context) };
}

function typeOf(model: Model): ModelType | undefined {
  return own(writerOf(model)?.modelTypes, model.type);
}
