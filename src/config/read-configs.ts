import { posix } from "node:path";
import { type Diagnostic, hasErrors } from "../base/diagnostics/diagnostic.ts";
import type { Place } from "../base/diagnostics/place.ts";
import { withProgress } from "../base/progress.ts";
import { isMapping, type Mapping, type Value } from "../base/value.ts";
import type { Model as ModelSpec } from "../generated/types.js";
import type { ConfigFiles } from "./files.ts";
import { NO_OPTIONS, type OptionLayers, type Vocabulary, withLayer } from "./options.ts";
import { checkSchema, keysOf } from "./schema.ts";
import { strayKeys, withoutVaultKey } from "./top-level.ts";

/** One item of `models`, in the form that `schemas/model.json` asks for. Its arguments are not yet checked. */
export interface ModelEntry {
  spec: ModelSpec;
  /** The defaults with the model's own options on top. */
  options: OptionLayers;
  configFile: string;
  place: Place;
  /** False where the entry has a mistake. It then has a `model_type`, so that its arguments can be checked too. */
  sound: boolean;
}

export interface Configs {
  entries: ModelEntry[];
  /** The root config's defaults. */
  options: OptionLayers;
  /** The defaults of each config, by its folder. */
  byFolder: ReadonlyMap<string, OptionLayers>;
  /** Whether an error may have kept a model out of `entries`. */
  hasGaps: boolean;
  diagnostics: Diagnostic[];
}

export function isConfigFile(path: string): boolean {
  return /(?:^|\/)dbtvault\.ya?ml$/i.test(path);
}

export function isMetadvFile(path: string): boolean {
  return /(?:^|\/)metadv\.ya?ml$/i.test(path);
}

/** Reads the configs at these paths. The one at the root gives the defaults of all. */
export function readConfigs(paths: readonly string[], files: ConfigFiles, vocabulary: Vocabulary): Configs {
  const reader = new ConfigReader(files, vocabulary);
  for (const path of paths.filter((file) => !file.includes("/"))) reader.options = reader.read(path);
  const byFolder = new Map<string, OptionLayers>();
  for (const path of withProgress(
    "Reading configs",
    paths.filter((file) => file.includes("/")),
  ))
    byFolder.set(posix.dirname(path), reader.read(path));
  // Only now is it known which of the files without a `dbtvault` key are parts of other configs.
  const passedOver = reader.passedOver.filter(({ file = "" }) => !files.included.has(file));
  const { entries, options } = reader;
  const hasGaps = reader.hasGaps || hasErrors(passedOver);
  return { entries, options, byFolder, hasGaps, diagnostics: [...reader.diagnostics, ...passedOver] };
}

class ConfigReader {
  options = NO_OPTIONS;
  hasGaps = false;
  readonly entries: ModelEntry[] = [];
  readonly diagnostics: Diagnostic[] = [];
  readonly passedOver: Diagnostic[] = [];

  constructor(
    private readonly files: ConfigFiles,
    private readonly vocabulary: Vocabulary,
  ) {}

  /** Adds the file's models, and returns its defaults. */
  read(file: string): OptionLayers {
    const { value: document, diagnostics } = this.files.parse(file);
    this.#report(diagnostics);
    this.hasGaps ||= hasErrors(diagnostics);
    if (!document) return { ...this.options, sound: false };
    if (isMapping(document.data) && "dbtvault" in document.data)
      return this.#vault(file, document.data, document.place);
    const found = withoutVaultKey(file, document);
    if (found) this.passedOver.push(found);
    return found?.severity === "error" ? { ...this.options, sound: false } : this.options;
  }

  #vault(file: string, data: Mapping, top: Place): OptionLayers {
    const found = [
      ...strayKeys(file, data, top),
      ...checkSchema("file", data, { name: file, placeOf: (path) => top.at(...path) }),
    ];
    this.#report(found);
    this.hasGaps ||= found.length > 0;
    const { defaults = null, models }: Mapping = isMapping(data.dbtvault) ? data.dbtvault : {};
    const place = top.at("dbtvault");
    const base = found.length > 0 ? { ...this.options, sound: false } : this.options;
    const options = this.#layer(base, defaults, place.at("defaults"));
    for (const [index, item] of (Array.isArray(models) ? models : []).entries())
      this.#model(item, file, place.at("models", index), options);
    return options;
  }

  #model(item: Value, configFile: string, place: Place, defaults: OptionLayers): void {
    const name = isMapping(item) && typeof item.name === "string" ? `model ${item.name}` : "this model";
    const found = checkSchema("model", item, {
      name,
      placeOf: (path) => place.at(...path),
      misplaced: (key) => this.#homeOf(key),
    });
    this.#report(found);
    if (!isMapping(item) || typeof item.model_type !== "string" || item.model_type === "") {
      this.hasGaps = true;
      return;
    }
    const options = item.options === undefined ? defaults : this.#layer(defaults, item.options, place.at("options"));
    this.entries.push({ spec: item as unknown as ModelSpec, options, configFile, place, sound: found.length === 0 });
  }

  #layer(base: OptionLayers, data: Value, place: Place): OptionLayers {
    const { options, diagnostics } = withLayer(base, data, place, this.vocabulary);
    this.#report(diagnostics);
    return options;
  }

  #homeOf(key: string): string | undefined {
    if (this.vocabulary.arguments.includes(key)) return "dbtvault_arguments";
    if (keysOf("options").includes(key) && key !== "arguments") return "options";
    return keysOf("dbt-config").includes(key) ? "config" : undefined;
  }

  #report(diagnostics: readonly Diagnostic[]): void {
    for (const found of diagnostics) this.diagnostics.push(found);
  }
}
