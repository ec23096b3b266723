import type { Location } from "../../base/diagnostics/diagnostic.ts";
import type { Mapping } from "../../base/value.ts";
import type { Entity } from "./entity.ts";

/** An entry of a config, with the arguments of its datavault4dbt macro. */
export interface WorkbookModel {
  name: string;
  type: string;
  args: Mapping;
  config?: Mapping;
  /** The parent of each column that holds another model's key. */
  references?: ReadonlyMap<string, string>;
  description?: string;
  comments: string[];
  /** The folder that it goes into. */
  group?: string;
  at: Location;
}

/** The model that an entity's rows describe. */
export function modelOf(entity: Entity, type: string, args: Mapping, comments: string[] = []): WorkbookModel {
  const description = entity.shown("notes").join("\n") || undefined;
  return { name: entity.name, type, args, description, comments, group: entity.shown("group")[0], at: entity.at };
}

/** A model that comes with another one, such as a satellite's view. */
export function companionOf({ group, at }: WorkbookModel, name: string, type: string, args: Mapping): WorkbookModel {
  return { name, type, args, comments: [], group, at };
}
