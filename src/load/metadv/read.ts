import { type Diagnostic, diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import type { Place } from "../../base/diagnostics/place.ts";
import { isMapping, type Mapping } from "../../base/value.ts";
import type { ConfigFiles } from "../../config/files.ts";
import { checkSchema } from "../../config/schema.ts";
import type { Metadv } from "../../generated/types.js";
import type { Connection, EntityModel, Source, SourceColumn, Target } from "../../vault/entities.ts";

type Settings = Metadv["metadv"];
type Item<List> = NonNullable<List> extends readonly (infer One)[] ? One : never;
type SourceSpec = Item<Settings["sources"]>;
type ColumnSpec = Item<SourceSpec["columns"]>;

export interface MetadvFile {
  model: EntityModel;
  settings: Settings;
  /** Of the `metadv` key. */
  place: Place;
  /** Errors about keys that the schema lacks. They do not keep the file from being understood. */
  unknownKeys: Diagnostic[];
}

/** An empty file gives neither a value nor a diagnostic. */
export function readMetadv(file: string, files: ConfigFiles): Result<MetadvFile> {
  const { value: document, diagnostics } = files.parse(file);
  if (!document || document.data === null) return { diagnostics };
  const { data, place: top } = document;
  if (isMapping(data) && data.metadv === null && Object.keys(data).length === 1) return { diagnostics };
  const found = checkSchema("metadv", data, { name: file, placeOf: (path) => top.at(...path) });
  if (!isMapping(data) || found.some(({ code }) => code !== "unknown-key")) return { diagnostics: found };
  const stray = ["targets", "sources"].filter((key) => key in data);
  if (stray.length > 0) return { diagnostics: stray.map((key) => outdented(key, top)) };
  const settings = data.metadv as Settings;
  const place = top.at("metadv");
  const targets = (settings.targets ?? []).map((spec, i) => targetOf(spec, place.at("targets", i)));
  const sources = (settings.sources ?? []).map((spec, i) => sourceOf(spec, place.at("sources", i)));
  return { value: { model: { file, targets, sources }, settings, place, unknownKeys: found }, diagnostics };
}

function outdented(key: string, top: Place): Diagnostic {
  return diagnostic(
    "unknown-key",
    `${key} is not a top-level key.`,
    top.at(key).locateKey(),
    "Indent it under metadv.",
  );
}

function targetOf(spec: Item<Settings["targets"]>, place: Place): Target {
  const { name, type = "entity", description, entities } = spec;
  return { name, type, description: description || undefined, entities: entities ?? [], data: asData(spec), place };
}

function sourceOf(spec: SourceSpec, place: Place): Source {
  const { name, source, table = name, record_source: given = name } = spec;
  return {
    name,
    description: spec.description || undefined,
    relation: { name: table, source },
    loadDate: spec.load_date,
    // In dbtvault.yml a constant starts with `!`, so people write one here too.
    recordSource: typeof given === "string" ? { text: given.replace(/^!/, "") } : given,
    columns: (spec.columns ?? []).map((column, i) => columnOf(column, place.at("columns", i))),
    data: asData(spec),
    place,
  };
}

function columnOf(spec: ColumnSpec, place: Place): SourceColumn {
  const connections = (spec.target ?? []).flatMap((entry, i) => connectionsOf(entry, place.at("target", i)));
  return { name: spec.name, description: spec.description || undefined, connections, data: asData(spec), place };
}

function connectionsOf(spec: Item<ColumnSpec["target"]>, place: Place): Connection[] {
  const shared = { multiActive: spec.multiactive_key === true, data: asData(spec), place };
  const connections: Connection[] = [];
  if (spec.target_name) {
    const [entity, index] = [spec.entity_name || undefined, spec.entity_index ?? undefined];
    connections.push({ kind: "key", target: spec.target_name, entity, index, ...shared });
  }
  if (spec.attribute_of)
    connections.push({
      kind: "attribute",
      target: spec.attribute_of,
      rename: spec.target_attribute || undefined,
      ...shared,
    });
  return connections;
}

/** The schema's types say `unknown` for what YAML has made values of. */
function asData(spec: object): Mapping {
  return spec as Mapping;
}
