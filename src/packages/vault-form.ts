import type { Mapping } from "../base/value.ts";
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
  /** The vars that the project lacks, and should set before its first load. */
  firstVars?(project: Project): Mapping;
  stage(stage: StageDesign, names: TechnicalColumns): MacroUse;
  hub(hub: KeyedDesign, names: TechnicalColumns): MacroUse;
  link(link: KeyedDesign, names: TechnicalColumns): MacroUse;
  satellite(satellite: SatelliteDesign, names: TechnicalColumns): MacroUse;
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
  stages: string[];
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
