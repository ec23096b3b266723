import { posix } from "node:path";
import { cached } from "../../base/collections.ts";
import type { Location } from "../../base/diagnostics/diagnostic.ts";
import type { Place } from "../../base/diagnostics/place.ts";
import type { Mapping } from "../../base/value.ts";
import type { OptionLayers } from "../../config/options.ts";
import { inheritedConfig } from "../../dbt/model-config.ts";
import type { Project } from "../../dbt/project.ts";
import type { EntityModel } from "../../vault/entities.ts";
import type { Entry } from "../resolve-model.ts";
import type { Draft } from "./outputs/draft.ts";

export interface Destination {
  project: Project;
  model: EntityModel;
  /** The output folder, from the project root. */
  folder: string;
  package: string;
  options: OptionLayers;
}

/** A draft as the entry that a `dbtvault.yml` would have for it. */
export function entryOf(draft: Draft, destination: Destination): Entry {
  const { name, type, args, description, columns, wrapper, writtenOut } = draft;
  const { model, options } = destination;
  const folder = posix.join(destination.folder, draft.folder);
  const config = { ...draft.config, ...materialization(draft, `${folder}/${name}.sql`, destination) };
  const spec = { name, model_type: type, dbtvault_arguments: args, description, columns, wrapper, config };
  return {
    spec: spec as Entry["spec"],
    options,
    configFile: model.file,
    place: new DerivedPlace(draft.place, model),
    sound: true,
    derived: { folder, package: destination.package, writtenOut },
  };
}

/** A folder-wide `incremental` is meant for the tables that keep history. The others would append their rows again. */
function materialization({ rebuiltAs }: Draft, path: string, { project, options }: Destination): Mapping {
  if (rebuiltAs === undefined) return {};
  const given = options.merged.config?.materialized ?? inheritedConfig(project, path).materialized ?? "incremental";
  return given === "incremental" ? { materialized: rebuiltAs } : {};
}

const sourcesByTable = cached(
  ({ sources }: EntityModel) => new Map(sources.map(({ relation, place }) => [relation.name, place])),
);

/**
 * A derived model has no YAML of its own. Its messages point at the name of its target or source, or at the column or
 * table that they are about.
 */
class DerivedPlace implements Place {
  constructor(
    private readonly entry: Place,
    private readonly model: EntityModel,
  ) {}

  at(): Place {
    return this;
  }

  find(text: string): Place {
    const found = (sourcesByTable(this.model).get(text) ?? this.entry).find(text);
    return found.typed() === text ? found : this;
  }

  locate(): Location {
    return this.entry.at("name").locate();
  }

  locateKey(): Location {
    return this.locate();
  }

  typed(): undefined {
    return undefined;
  }

  holdsAnchor(): boolean {
    return false;
  }
}
