// A `Model` for a hand-written macro call, and any model as it is once the project's vars are known.
import { isMapping, type Mapping, own } from "../../base/value.ts";
import { checkSchema } from "../../config/schema.ts";
import { effectiveConfigOf } from "../../dbt/declared-config.ts";
import { inheritedConfig } from "../../dbt/model-config.ts";
import type { Project } from "../../dbt/project.ts";
import { writerOf } from "../../packages/index.ts";
import type { ModelType } from "../../packages/package.ts";
import type { Model } from "../../vault/model.ts";
import { withVars } from "../with-vars.ts";
import type { Workspace } from "../workspace.ts";
import { entryFor } from "./entry.ts";
import type { Original } from "./originals.ts";
import type { Meaning } from "./read-model.ts";

export type ModelSetting = Pick<Workspace, "project" | "options">;

/** A hand-written model as `import` would enter it. */
export function modelIn(original: Original<Meaning>, setting: ModelSetting): Model | undefined {
  const { project } = setting;
  const { name, path } = original;
  const { macro, type } = original.reading;
  const { arguments: given, config, wrapper } = entryFor(original, {}, project);
  const args = checked(given, type, project);
  if (!args) return undefined;
  const effectiveConfig = effectiveConfigOf(project, name, inheritedConfig(project, path), config);
  return {
    ...handWrittenModel(name, path, setting),
    type: macro.typeName,
    package: macro.package.name,
    arguments: args,
    config,
    effectiveConfig,
    wrapper,
    customMacro: macro.custom ? macro.name : undefined,
    table: type.describe(args, { project, package: macro.package.name, config: effectiveConfig }),
  };
}

/** The parts of a `Model` that are the same for every hand-written one. */
export function handWrittenModel(name: string, path: string, { project: { place }, options }: ModelSetting) {
  const places = { place, argument: () => place, option: () => place, inherits: () => false };
  return { name, baseName: name, path, configFile: path, options, columnNotes: new Map(), ...places };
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

export function describedAgain(model: Model, project: Project): Model {
  const type = typeOf(model);
  if (!type || type.readsOthers || model.rendering) return model;
  const context = { project, package: model.package, config: model.effectiveConfig };
  return { ...model, table: type.describe(model.arguments, context) };
}

function typeOf(model: Model): ModelType | undefined {
  return own(writerOf(model)?.modelTypes, model.type);
}
