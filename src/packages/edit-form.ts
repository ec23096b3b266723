import type { Path } from "../base/diagnostics/place.ts";
import { isMapping, type Mapping, own, type Value } from "../base/value.ts";
import type { ValueEdit } from "../config/edits/edit.ts";
import { keysOf } from "../config/schema.ts";
import type { Model } from "../vault/model.ts";
import type { Formula } from "../vault/table.ts";
import { writerOf } from "./index.ts";

// Where a model has the arguments that edits of the vault change, beyond the paths in its `Table`. The packages agree
// on most of these, and the model type's schema tells the rest. Every path starts at `dbtvault_arguments`.

export interface HashDesign {
  name: string;
  columns: readonly string[];
  isHashdiff?: boolean;
}

/** The first of these arguments that the model's type takes. */
function argumentAmong(model: Model, ...names: string[]): string | undefined {
  const schema = own(writerOf(model)?.modelTypes, model.type)?.schema;
  return schema && names.find((name) => keysOf(schema).includes(name));
}

export function argumentAt({ arguments: args }: Model, path: Path): Value | undefined {
  return path.reduce<Value | undefined>((value, step) => own(value as Mapping | undefined, String(step)), args);
}

/** The list of its payload columns, or of those that it leaves out. Undefined for a type without a payload. */
export function payloadPath(model: Model): Path | undefined {
  const name = argumentAmong(model, "src_payload", "payload");
  if (name === undefined) return undefined;
  return isMapping(model.arguments[name]) ? [name, "columns"] : [name];
}

/** The list of the columns that a hash covers, or leaves out. */
export function hashInputsPath(stage: Model, { path }: Formula): Path {
  return isMapping(argumentAt(stage, path)) ? [...path, "columns"] : path;
}

export function hashEdit({ name, columns, isHashdiff }: HashDesign): ValueEdit {
  const [only, second] = columns;
  const key = only !== undefined && second === undefined ? only : [...columns];
  return {
    kind: "set",
    path: ["hashed_columns", name],
    value: isHashdiff ? { is_hashdiff: true, columns: [...columns] } : key,
  };
}

/** Gives a stage a source column under another name too. */
export function copyEdit(name: string, column: string): ValueEdit {
  return { kind: "set", path: ["derived_columns", name], value: column };
}

/** Has a satellite store a hashdiff of its stage under another name. */
export function hashdiffEdit(path: Path, staged: string, stored: string): ValueEdit {
  return { kind: "set", path, value: { source_column: staged, alias: stored } };
}

/**
 * One more stage for a hub or link, in the shape that its others have. Undefined for a type with one source. `stage` is
 * a name, or a mapping with `name` and that source's own settings.
 */
export function sourceEdit(model: Model, stage: Value): ValueEdit | undefined {
  const name = argumentAmong(model, "source_models", "source_model");
  const takesSeveral = name === "source_models" || ["hub", "link", "reference"].includes(model.table.kind);
  if (name === undefined || !takesSeveral) return undefined;
  const given = model.arguments[name];
  const { name: stageName, ...settings } = isMapping(stage) ? stage : { name: stage };
  if (isMapping(given)) return { kind: "set", path: [name, String(stageName)], value: settings };
  const isNamed = Array.isArray(given) && given.some(isMapping);
  return { kind: "add-item", path: [name], item: isNamed && !isMapping(stage) ? { name: stage } : stage };
}
