import type { ErrorObject, ValidateFunction } from "ajv";
import { loadBuilt } from "../base/assets.ts";
import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Place } from "../base/diagnostics/place.ts";
import { asList, type Mapping, type Value } from "../base/value.ts";
import { SCHEMA_KEYS } from "../generated/schema-keys.ts";
import type { SchemaTypes } from "../generated/types.js";
import { plainValue } from "../syntax/yaml/scalar.ts";
import { explainErrors, pathOf, type Subject } from "./schema-errors.ts";

export type SchemaName = keyof SchemaTypes;

/** A schema's top-level keys, in order. */
export function keysOf(schema: SchemaName): readonly string[] {
  return SCHEMA_KEYS[schema].keys;
}

/** The arguments that a model must have once the default ones are added. */
export function requiredKeysOf(schema: SchemaName): readonly string[] {
  return SCHEMA_KEYS[schema].required;
}

/**
 * Checks data against one of the files in `schemas/`. Where YAML has guessed another type than the schema wants (a
 * column named `NO`, a quoted `"true"`), the data is corrected in place.
 */
export function checkSchema(schema: SchemaName, data: Value, subject: Subject): Diagnostic[] {
  const validate = validatorOf(schema);
  // A corrected type can uncover a wrong letter case, so it may take two rounds.
  for (let round = 0; !validate(data); round++) {
    const errors = validate.errors ?? [];
    const corrected = round < 2 && errors.filter((error) => correct(data, error, subject)).length > 0;
    if (!corrected) return explainErrors(errors, subject);
  }
  return [];
}

const validators = new Map<SchemaName, ValidateFunction>();

function validatorOf(schema: SchemaName): ValidateFunction {
  const validate = validators.get(schema) ?? (loadBuilt(`validators/${schema}.cjs`) as ValidateFunction);
  validators.set(schema, validate);
  return validate;
}

function correct(data: Value, error: ErrorObject, subject: Subject): boolean {
  const path = pathOf(error);
  const meant = meantValue(error, () => subject.placeOf(path));
  const key = path.at(-1);
  if (meant === undefined || key === undefined) return false;
  const parent = path.slice(0, -1).reduce((container, step) => container[step] as Mapping, data as Mapping);
  parent[key] = meant;
  return true;
}

function meantValue({ keyword, data, parentSchema }: ErrorObject, place: () => Place): Value | undefined {
  const types = asList<string>(parentSchema?.type);
  if (typeof data === "string") {
    if (keyword === "enum") return asList<string>(parentSchema?.enum).find((word) => word === data.toLowerCase());
    const flag = types.includes("boolean") ? plainValue(data.toLowerCase()) : undefined;
    return typeof flag === "boolean" ? flag : undefined;
  }
  if (keyword !== "type" || !types.includes("string")) return undefined;
  if (typeof data === "number") return String(data);
  return typeof data === "boolean" ? (place().typed() ?? String(data)) : undefined;
}
