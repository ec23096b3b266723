import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Mapping } from "../base/value.ts";
import type { Project } from "../dbt/project.ts";
import type { Rendering } from "../output/template.ts";
import type { Computed } from "../vault/lineage/walk.ts";
import type { Table } from "../vault/table.ts";

/** All that a migration takes from a package: its hash and its ghost records. */
export interface Hashing {
  /** The `Hash.scheme` of its stages. Packages of one scheme can stand in for each other. */
  scheme: string;
  /** The macros that `templates/migration/packages.mustache` calls. */
  macros: Rendering;
  /** The vars that those read, and so the settings that a migration records. */
  hashVars: readonly string[];
  /** The vars by which a ghost record is known. */
  ghostVars: readonly string[];
  /** What its hash macro must know of a stage's hash, beside the parts. */
  hashOptions(hash: Computed): Mapping;
  mayHoldGhosts(table: Table): boolean;
  /** Whether its stage may give a value another type after hashing it. */
  retypesValues?: boolean;
}

export interface Rehasher {
  /** The errors and warnings for a rehash in this project. */
  check(project: Project): Diagnostic[];
  adapters: readonly string[];
  /** Whether a hand-written model's text shows that it stores the package's hashes. */
  storesHashes(text: string): boolean;
}
