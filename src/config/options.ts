import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Path, Place } from "../base/diagnostics/place.ts";
import { guessFrom, suggestFrom } from "../base/diagnostics/suggest.ts";
import { isMapping, type Mapping, mappingOf, mergeDeep, own, type Value } from "../base/value.ts";
import { configKey } from "../dbt/model-config.ts";
import type { Options } from "../generated/types.js";
import { checkSchema } from "./schema.ts";

/** The names that the packages give, which a schema cannot list. */
export interface Vocabulary {
  modelTypes: readonly string[];
  arguments: readonly string[];
}

/** Options from several places, merged, with the means to tell where each came from. */
export interface OptionLayers {
  merged: NonNullable<Options>;
  /** The strongest first. */
  layers: readonly { data: Mapping; place: Place }[];
  /** False where a layer has a mistake. What then seems to be missing may not be, so it is not reported. */
  sound: boolean;
}

export const NO_OPTIONS: OptionLayers = { merged: {}, layers: [], sound: true };

/** Null clears these. Under any other option it is an empty block, which changes nothing. */
const RESETTABLE = new Set(["target_path", "templates", "validations-dir"]);

/** Puts a `defaults` or `options` block on top. Its schema errors are reported with those of what holds it. */
export function withLayer(
  base: OptionLayers,
  data: Value,
  place: Place,
  vocabulary: Vocabulary,
): { options: OptionLayers; diagnostics: Diagnostic[] } {
  if (!isMapping(data)) return { options: data === null ? base : { ...base, sound: false }, diagnostics: [] };
  const isValid = (options: Mapping) =>
    checkSchema("options", options, { name: "", placeOf: (path) => place.at(...path) }).length === 0;
  const valid = isValid(data);
  const diagnostics = unknownNames(data, place, vocabulary);
  const usable = Object.entries(data).filter(
    ([key, value]) => (value !== null || RESETTABLE.has(key)) && (valid || isValid({ [key]: value })),
  );
  const layer = mappingOf(new Map(usable.map(([key, value]) => [key, tidied(key, value)])));
  const options = {
    merged: mergeDeep(base.merged as Mapping, layer),
    layers: [{ data: layer, place }, ...base.layers],
    sound: base.sound && valid && diagnostics.length === 0,
  };
  return { options, diagnostics };
}

function tidied(option: string, value: Value): Value {
  if (!isMapping(value)) return value;
  if (option === "config") return withKeys(value, configKey);
  if (option === "custom_macros") return withKeys(value, (key) => key.toLowerCase());
  if (option !== "prefixes") return value;
  return isMapping(value.table) ? { table: withKeys(value.table, (key) => key.toLowerCase()) } : {};
}

export function withKeys(mapping: Mapping, rename: (key: string) => string): Mapping {
  return mappingOf(new Map(Object.entries(mapping).map(([key, value]) => [rename(key), value])));
}

function unknownNames(data: Mapping, place: Place, { modelTypes, arguments: names }: Vocabulary): Diagnostic[] {
  const keysAt = (path: Path) => {
    const value = valueAt(data, path);
    return (isMapping(value) ? Object.keys(value) : []).map((key) => ({
      key,
      at: () => place.at(...path, key).locateKey(),
    }));
  };
  const types = [...keysAt(["prefixes", "table"]), ...keysAt(["custom_macros"])]
    .filter(({ key }) => !modelTypes.includes(key.toLowerCase()))
    .map(({ key, at }) => diagnostic("unknown-key", `${key} is not a model type.`, at(), suggestFrom(key, modelTypes)));
  const defaults = keysAt(["arguments"])
    .filter(({ key }) => !names.includes(key))
    .map(({ key, at }) => {
      const guess = guessFrom(key, names);
      return diagnostic(
        "unknown-key",
        `No macro takes an argument ${key}.`,
        at(),
        guess ? `Did you mean ${guess}?` : "Remove it.",
      );
    });
  return [...types, ...defaults];
}

function valueAt(data: Value | undefined, path: Path): Value | undefined {
  return path.reduce<Value | undefined>(
    (value, step) => (isMapping(value) ? own(value, String(step)) : undefined),
    data,
  );
}

/** Where the option at a path is written, if anywhere. */
export function placeOfOption({ layers }: OptionLayers, path: Path): Place | undefined {
  return layers.find(({ data }) => valueAt(data, path) !== undefined)?.place.at(...path);
}
