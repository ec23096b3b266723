import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Path, Place } from "../base/diagnostics/place.ts";
import type { Mapping } from "../base/value.ts";
import type { Table } from "./table.ts";

/** One dbt model of the vault, with every default applied. */
export interface Model {
  /** The final name, prefix included: what `ref` takes. */
  name: string;
  /** The name as the config gives it. */
  baseName: string;
  /** Its earlier name, with or without the prefix. */
  renamedFrom?: string;
  /** Its `model_type`. Outside `packages/` this and `package` are for showing and selecting, never for deciding. */
  type: string;
  package: string;
  /** Where its SQL goes, relative to the project. */
  path: string;
  /** The config that lists it, or for a hand-written model its own file. */
  configFile: string;
  /** Set if a person wrote its file, and no config lists it. `raises` has the codes that the file asks to fail on. */
  handWritten?: { raises: readonly string[] };
  description?: string;
  /** What the config says of single columns, by `columnId`. */
  columnNotes: ReadonlyMap<string, ColumnNote>;
  /** The macro's arguments, in the macro's order. Absent ones are left out. */
  arguments: Mapping;
  /** What the model's `config()` call holds. */
  config: Mapping;
  /** The config as dbt will see it: that call over the properties files over `dbt_project.yml`. Always has `materialized`. */
  effectiveConfig: Mapping;
  /** SQL around the macro call, which it holds as `{{ call }}`. It may add, drop or rename columns. */
  wrapper?: string;
  /** The project's own macro, called in place of the package's. */
  customMacro?: string;
  /** For a model that no macro package stands behind: its template below `templates/`, with the variables. */
  rendering?: { template: string; view: object };
  /** The warnings and notes from working out its table. They are reported along with the rules' findings. */
  remarks?: readonly Diagnostic[];
  options: ModelOptions;
  table: Table;
  /** Its entry in the config, or its macro call. */
  place: Place;
  /** Where an argument is written, which may be in the defaults. */
  argument(path: Path): Place;
  /** Where an option, such as `["config", "materialized"]`, is written: the first that is, else the model's name. */
  option(...paths: Path[]): Place;
  /** Whether the model leaves an argument to the defaults. */
  inherits(argument: string): boolean;
}

export interface ColumnNote {
  name: string;
  description?: string;
  /** `model` or `model.column`; null for "no parent, on purpose". */
  references?: string | null;
  /** Its earlier name; null for "a new column, on purpose". */
  renamedFrom?: string | null;
  /** Whether it is one that the model no longer loads, and that stays in the tables that have it. */
  kept?: boolean;
}

/** The options that still matter once a model has its name, path, arguments and config. */
export interface ModelOptions {
  relationships: "documented" | "enforced";
  /** Absent where no config sets it, which is as good as `off`. */
  audit?: "off" | "warn" | "error";
  /** The checks that are turned off or on again, by name. */
  auditChecks: Readonly<Record<string, "off" | "on" | undefined>>;
  /** The share of the active keys that one snapshot may mark as deleted. */
  maxDeletedShare: number;
  dbtVersion?: string;
  rules: Readonly<Record<string, RuleLevel>>;
  handWritten: { findings?: "note" | "warning"; docs?: boolean };
  /** Folders, relative to the project. */
  templates?: string;
  validationsDir?: string;
}

export type RuleLevel = "off" | "warning" | "error";
