// The `Model` of a hand-written macro call.

import { posix } from "node:path";
import { cached, cachedOnce } from "../../base/collections.ts";
import type { Result } from "../../base/diagnostics/diagnostic.ts";
import type { Path, Place } from "../../base/diagnostics/place.ts";
import { type Mapping, mappingAt, mergeDeep, own } from "../../base/value.ts";
import { NO_OPTIONS, type OptionLayers, placeOfOption } from "../../config/options.ts";
import { effectiveConfigOf } from "../../dbt/declared-config.ts";
import { inheritedConfig, inheritedFrom } from "../../dbt/model-config.ts";
import type { Project } from "../../dbt/project.ts";
import type { Model as ModelSpec } from "../../generated/types.js";
import { auditFolder } from "../../output/own-folder.ts";
import type { Model, ModelOptions } from "../../vault/model.ts";
import { resolveArguments } from "../arguments.ts";
import { columnNotesOf, modelOptions } from "../resolve-model.ts";
import type { Workspace } from "../workspace.ts";
import { entryFor } from "./entry.ts";
import { lostValues } from "./lost-values.ts";
import type { Original } from "./originals.ts";
import { placeOf } from "./places.ts";
import type { Meaning } from "./read-model.ts";
import type { Settings } from "./settings.ts";

export type ModelSetting = Pick<Workspace, "project" | "defaultsIn">;

/**
 * A hand-written model as `import` would enter it. The defaults of a config give it their options, but no argument, config
 * or prefix, since dbt would not see those. Without a value, the diagnostics say what is wrong with its arguments.
 */
export function modelIn(original: Original<Meaning>, { project, defaultsIn }: ModelSetting): Result<Model> {
  const { name, path } = original;
  const { macro, type } = original.reading;
  const { arguments: given, config: entered, wrapper, settings } = entryFor(original, {}, project);
  const place = placeOf(original, project);
  const spec = { name, model_type: macro.typeName, dbtvault_arguments: given, columns: settings.data.columns };
  const entry = { spec: spec as ModelSpec, options: NO_OPTIONS, configFile: path, place, sound: true };
  const { value: args, diagnostics } = resolveArguments(entry, type, `${macro.typeName} ${name}`);
  if (!args) return { diagnostics };
  // An entry also has a key for the materialization that the file leaves to dbt.
  const config = Object.fromEntries(Object.entries(entered).filter(([key]) => original.reading.config.has(key)));
  const effectiveConfig = effectiveConfigOf(project, name, inheritedConfig(project, path), config);
  const layers = withSettings(defaultsIn(posix.dirname(path)), settings);
  const levels = mappingAt(settings.data.rules);
  const placeOfSetting = ([option, ...rest]: Path) => {
    if (option !== "config") return option === "rules" ? placeOfOption(layers, [option, ...rest]) : undefined;
    if (isSet(config, rest)) return place.at(option, ...rest);
    const inherited = inheritedFrom(project, path, String(rest[0]));
    return inherited && project.place.at(...inherited);
  };
  const value: Model = {
    ...fileModel(name, path, withColumns(place, settings)),
    type: macro.typeName,
    package: macro.package.name,
    columnNotes: columnNotesOf(entry),
    arguments: args,
    config,
    effectiveConfig,
    wrapper,
    customMacro: macro.custom ? macro.name : undefined,
    remarks: [...settings.diagnostics, ...lostValues(original)],
    options: optionsOf(name, layers, settings, project),
    handWritten: { raises: Object.keys(levels).filter((code) => levels[code] !== "off") },
    table: type.describe(args, { project, package: macro.package.name, config: effectiveConfig }),
    option: (...paths) => paths.map(placeOfSetting).find(Boolean) ?? place,
  };
  return { value, diagnostics: [] };
}

/** The parts of a `Model` that come from its file, since it has no entry in a config. */
export function fileModel(name: string, path: string, place: Place) {
  const argument = (at: Path) => place.at("dbtvault_arguments", ...at);
  const places = { place, argument, option: () => place, inherits: () => false };
  return { name, baseName: name, path, configFile: path, columnNotes: new Map(), ...places };
}

function isSet(config: Mapping, [key, inner]: Path): boolean {
  const value = own(config, String(key));
  return inner === undefined ? value !== undefined : own(mappingAt(value), String(inner)) !== undefined;
}

function withSettings(defaults: OptionLayers, { data, layers }: Settings): OptionLayers {
  if (layers.length === 0) return defaults;
  return { ...defaults, merged: mergeDeep(defaults.merged as Mapping, data), layers: [...layers, ...defaults.layers] };
}

/** A column's note stands in a comment, which is a document of its own. */
function withColumns(place: Place, { layers }: Settings): Place {
  if (layers.length === 0) return place;
  const notes = { ...NO_OPTIONS, layers };
  const inComment = (path: Path) =>
    path[0] === "columns" && placeOfOption(notes, path.slice(0, 2))?.at(...path.slice(2));
  return {
    at: (...path) => inComment(path) || place.at(...path),
    find: (text) => place.find(text),
    locate: () => place.locate(),
    locateKey: () => place.locateKey(),
    typed: () => undefined,
    holdsAnchor: () => false,
  };
}

const sharedOptions = cachedOnce(modelOptions);
const filesOf = cached((project: Project) => new Set(project.files));

/**
 * A default `audit` applies to a hand-written model only if `docs` was asked to cover such models. An existing audit test
 * counts as that request, because `sql` would otherwise remove the test.
 */
function optionsOf(name: string, layers: OptionLayers, { data }: Settings, project: Project): ModelOptions {
  const options = sharedOptions(layers, project);
  if (options.audit === undefined || data.audit !== undefined) return options;
  const test = posix.join(auditFolder(project), `dbtv_audit_${name}.sql`);
  const isAudited = options.handWritten.docs ?? filesOf(project).has(test);
  return isAudited ? options : { ...options, audit: undefined };
}
