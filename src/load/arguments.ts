import { type Diagnostic, diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import type { Path, Place } from "../base/diagnostics/place.ts";
import { guessFrom } from "../base/diagnostics/suggest.ts";
import { isMapping, type Mapping, own } from "../base/value.ts";
import { listed } from "../base/words.ts";
import { placeOfOption } from "../config/options.ts";
import type { ModelEntry } from "../config/read-configs.ts";
import { checkSchema, keysOf, requiredKeysOf } from "../config/schema.ts";
import type { ModelType } from "../packages/package.ts";
import { unclosedJinja } from "./unclosed-jinja.ts";

/** A model's arguments with the default ones added, in the macro's order. Null stands for an absent one. */
export function resolveArguments(entry: ModelEntry, type: ModelType, subject: string): Result<Mapping> {
  const given = ownArguments(entry);
  const defaults = entry.options.merged.arguments as Mapping | undefined;
  const keys = keysOf(type.schema);
  const args: Mapping = {};
  for (const key of keys) {
    const value = given[key] === undefined && !type.neverInherits?.includes(key) ? defaults?.[key] : given[key];
    if (value !== undefined && value !== null) args[key] = value;
  }
  const unknown = Object.keys(given).filter((key) => !keys.includes(key));
  const checked = unknown.length === 0 ? args : { ...Object.fromEntries(unknown.map((key) => [key, null])), ...args };
  const placeOf = (path: Path) => placeOfArgument(entry, path);
  const misspelt = unknown.map((key) => guessFrom(key, keys));
  const missing = requiredKeysOf(type.schema).filter((key) => args[key] === undefined && !misspelt.includes(key));
  const diagnostics = [
    ...checkSchema(type.schema, checked, { name: subject, placeOf }),
    ...(missing.length > 0 && entry.sound && entry.options.sound ? [missingArguments(missing, entry, subject)] : []),
    ...unclosedJinja(args, placeOf),
  ];
  return { value: diagnostics.length + missing.length === 0 ? args : undefined, diagnostics };
}

function ownArguments({ spec }: ModelEntry): Mapping {
  return isMapping(spec.dbtvault_arguments) ? spec.dbtvault_arguments : {};
}

export function placeOfArgument(entry: ModelEntry, path: Path): Place {
  const inherited = path.length > 0 && own(ownArguments(entry), String(path[0])) === undefined;
  return (
    (inherited && placeOfOption(entry.options, ["arguments", ...path])) || entry.place.at("dbtvault_arguments", ...path)
  );
}

function missingArguments(names: readonly string[], entry: ModelEntry, subject: string): Diagnostic {
  const hint = `Add ${listed(names)} under dbtvault_arguments, or for all models under defaults.arguments.`;
  return diagnostic(
    "missing-key",
    `${listed(names)} ${names.length > 1 ? "are" : "is"} missing from ${subject}.`,
    entry.place.at("dbtvault_arguments").locateKey(),
    hint,
  );
}
