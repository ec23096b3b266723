import { type Mapping, mappingOf, type Value } from "../base/value.ts";
import type { Project } from "../dbt/project.ts";
import type { Relation } from "../vault/table.ts";

/** Jinja that gives the SQL for the time of the run. */
export const NOW = "{{ dbt.current_timestamp() }}";

/** How a package spells the tables of a vault that is derived from entities. */
export interface VaultForm {
  /** The names of the two technical columns. */
  columns(project: Project): TechnicalColumns;
  /** Whether a multi-active hashdiff covers all rows of a key. A stage then hashes for one such satellite and no other. */
  groupsRows: boolean;
  /** Whether a hashdiff takes its columns in the order of their names, not as listed. */
  sortsHashdiffs: boolean;
  /** The most columns that one hash can have, by the adapters that have a limit. */
  mostHashed: Readonly<Record<string, number>>;
  /** The adapters on which a stage gives `timestamp` and `char(n)` columns a wider type. */
  widensTypesOn: readonly string[];
  /**
   * The vars for a new vault, with which the fewest different values get the same hash. Those that the project sets are
   * left out.
   */
  firstVars(project: Project): Mapping;
  /** The differences between values that its hashes ignore with the project's vars. */
  blindSpots(project: Project): BlindSpots;
  /** A stage's load date that is the same in all models of one run. */
  runStart(project: Project): string;
  stage(stage: StageDesign, names: TechnicalColumns): MacroUse;
  /** The item of a hub's sources for a stage that has other names for the key. Absent where a hub takes no other names. */
  renamingSource?(stage: string, key: string, columns: string[]): Value;
  hub(hub: KeyedDesign, names: TechnicalColumns): MacroUse;
  link(link: KeyedDesign & { dependentKeys?: string[] }, names: TechnicalColumns): MacroUse;
  satellite(satellite: SatelliteDesign, names: TechnicalColumns): MacroUse;
}

export interface BlindSpots {
  keyCase: boolean;
  payloadCase: boolean;
  /** The other differences, in words. */
  others: string[];
}

export interface TechnicalColumns {
  loadDate: string;
  recordSource: string;
}

/** A model's type and arguments, as a `dbtvault.yml` would give them. */
export interface MacroUse {
  type: string;
  args: Mapping;
  config?: Mapping;
  wrapper?: string;
}

export interface StageDesign {
  from: Relation;
  /** A column, or Jinja that gives SQL. */
  loadDate: string;
  /** A column, or `!` and a text with its apostrophes doubled. */
  recordSource: string;
  /** Whether a column of the source is needed under its own name. */
  reads(column: string): boolean;
  /** Source columns under another name. */
  copies: readonly { name: string; column: string; quoted: boolean }[];
  hashes: readonly { name: string; columns: string[]; isHashdiff: boolean }[];
  /** Where hashdiffs cover all rows of a key. */
  group?: { key: string; within: string[] };
}

interface KeyedDesign {
  key: string;
  /** A hub's business key, or a link's foreign keys. */
  columns: string[];
  /** Names, or what `renamingSource` gives. */
  stages: Value[];
}

interface SatelliteDesign {
  key: string;
  hashdiff: string;
  multiActiveKey: string[];
  payload: string[];
  stage: string;
  /** Whether the rows bring their load dates, so that loaded ones may be staged again. */
  dated: boolean;
  /** Where it must hold no row that its link lacks: the link's foreign keys, which the stage has too. */
  linkKeys?: string[];
}

/** A stage's `source_model` and `hashed_columns`, which all packages spell alike. */
export function stageArguments({ from, hashes }: StageDesign): Record<"source_model" | "hashed_columns", Value> {
  const hashed = hashes.map(({ name, columns, isHashdiff }): [string, Value] => [
    name,
    isHashdiff ? { is_hashdiff: true, columns } : columns,
  ]);
  return {
    source_model: from.source === undefined ? from.name : { [from.source]: from.name },
    hashed_columns: mappingOf(new Map(hashed)),
  };
}
