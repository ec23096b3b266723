import { posix } from "node:path";
import { type Diagnostic, hasErrors } from "../base/diagnostics/diagnostic.ts";
import type { Place } from "../base/diagnostics/place.ts";
import { withProgress } from "../base/progress.ts";
import { isMapping, type Mapping, type Value } from "../base/value.ts";
import type { Model as ModelSpec } from "../generated/types.js";
import type { YamlDocument } from "../syntax/yaml/document.ts";
import type { ConfigFiles, Texts } from "./files.ts";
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

/** What one config gives. */
interface ConfigRead extends Omit<Configs, "byFolder"> {
  /** Set for a file without a `dbtvault` key. */
  passedOver?: Diagnostic;
}

/** By file: a read without problems, and what it was made from. */
export type EarlierReads = Map<string, { read: ConfigRead; base: OptionLayers; texts: Texts }>;

/** Reads the configs at these paths. The one at the root gives the defaults of all. */
export function readConfigs(
  paths: readonly string[],
  files: ConfigFiles,
  vocabulary: Vocabulary,
  earlier?: EarlierReads,
): Configs {
  const reads: ConfigRead[] = [];
  const defaultsOf = (file: string, base: OptionLayers) => {
    const known = earlier?.get(file);
    const isCurrent = known?.base === base && files.stillHas(known.texts);
    const read = isCurrent ? known.read : new ConfigReader(base, vocabulary).read(file, files);
    if (!isCurrent && read.diagnostics.length === 0) earlier?.set(file, { read, base, texts: files.textsOf(file) });
    reads.push(read);
    return read.options;
  };
  let options = NO_OPTIONS;
  for (const path of paths.filter((file) => !file.includes("/"))) options = defaultsOf(path, options);
  const inFolders = paths.filter((file) => file.includes("/"));
  const byFolder = new Map<string, OptionLayers>();
  for (const path of withProgress("Reading configs", inFolders))
    byFolder.set(posix.dirname(path), defaultsOf(path, options));
  // Only now is it known which of the files without a `dbtvault` key are parts of other configs.
  const passedOver = reads
    .flatMap((read) => read.passedOver ?? [])
    .filter(({ file = "" }) => !files.included.has(file));
  return {
    entries: reads.flatMap((read) => read.entries),
    options,
    byFolder,
    hasGaps: reads.some((read) => read.hasGaps) || hasErrors(passedOver),
    diagnostics: [...reads.flatMap((read) => read.diagnostics), ...passedOver],
  };
}

class ConfigReader implements ConfigRead {
  hasGaps = false;
  passedOver: Diagnostic | undefined;
  readonly entries: ModelEntry[] = [];
  readonly diagnostics: Diagnostic[] = [];

  /** `options` are those of the root config, until `read` puts the file's defaults on top. */
  constructor(
    public options: OptionLayers,
    private readonly vocabulary: Vocabulary,
  ) {}

  read(file: string, files: ConfigFiles): ConfigRead {
    const { value: document, diagnostics } = files.parse(file);
    this.#report(diagnostics);
    this.hasGaps = hasErrors(diagnostics);
    this.options = document ? this.#document(file, document) : { ...this.options, sound: false };
    return this;
  }

  #document(file: string, document: YamlDocument): OptionLayers {
    if (isMapping(document.data) && "dbtvault" in document.data)
      return this.#vault(file, document.data, document.place);
    this.passedOver = withoutVaultKey(file, document);
    return this.passedOver?.severity === "error" ? { ...this.options, sound: false } : this.options;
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
