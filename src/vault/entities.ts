import type { Place } from "../base/diagnostics/place.ts";
import type { Mapping } from "../base/value.ts";
import type { Relation } from "./table.ts";

/** What one `metadv.yml` says, with its names resolved. */
export interface EntityModel {
  file: string;
  targets: readonly Target[];
  sources: readonly Source[];
}

/** An entity, or a relation between entities. */
export interface Target {
  name: string;
  type: "entity" | "relation";
  description?: string;
  /** Empty for an entity. */
  entities: readonly string[];
  /** The entry as it is written. */
  data: Mapping;
  place: Place;
}

export interface Source {
  name: string;
  description?: string;
  /** What dbt reads. */
  relation: Relation;
  /** A column. Absent where the load date is the time of the run. */
  loadDate?: string;
  recordSource: { text: string } | { column: string };
  columns: readonly SourceColumn[];
  data: Mapping;
  place: Place;
}

export interface SourceColumn {
  name: string;
  description?: string;
  connections: readonly Connection[];
  data: Mapping;
  place: Place;
}

/** What a column is to a target. An entry with both `target_name` and `attribute_of` gives two. */
export interface Connection {
  kind: "key" | "attribute";
  target: string;
  /** For a key of a relation: the entity, and its position among the relation's. */
  entity?: string;
  index?: number;
  /** For an attribute: its new name. */
  rename?: string;
  multiActive: boolean;
  /** The entry as it is written. */
  data: Mapping;
  place: Place;
}
