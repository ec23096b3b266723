import type { Location, Severity } from "../base/diagnostics/diagnostic.ts";
import type { Project } from "../dbt/project.ts";
import type { ColumnFinder } from "./columns.ts";
import type { EntityModel } from "./entities.ts";
import type { Model } from "./model.ts";
import type { Relation, TableKind } from "./table.ts";
import type { Vault } from "./vault.ts";

/** One check of a vault. The `rules` option sets its level by its code, for each model. */
export interface Rule {
  code: string;
  /** For a code that the catalogue lacks. A warning by default. */
  severity?: Severity;
  /** The kinds of table that `checkModel` is for. All by default. */
  kinds?: readonly TableKind[];
  /** Looks at one model. A finding without a location points at the model's name. */
  checkModel?(model: Model, context: RuleContext): Iterable<Finding>;
  /** Looks at the whole, once. */
  checkVault?(context: RuleContext): Iterable<Finding>;
}

export interface Finding {
  /** Names the model and the column, and says what will go wrong. */
  message: string;
  /** What to type. */
  hint?: string;
  location?: Location;
  /** The model that it points at, whose options set the level. `checkModel` gives it only if that is another one. */
  model?: Model;
  /** Findings of one rule with the same cause become one message, which names the other models. */
  cause?: string;
}

/** What the project and its packages hold beside the vault. */
export interface Inventory {
  /** Whether `ref` or `source` would find it, in the vault or outside. Undefined where that cannot be known. */
  has(relation: Relation): boolean | undefined;
  /** The one that was probably meant, as it would be typed. It is never `reader`, the model that names it. */
  guess(relation: Relation, reader?: string): string | undefined;
  /** The hand-written models and seeds of a name, letter case aside. */
  handWritten(name: string): readonly string[];
  /** Whether the hand-written model in a file is switched off. */
  isDisabled(file: string): boolean;
  /** Whether a hand-written model of this name is materialized as `ephemeral`. */
  isEphemeral(name: string): boolean;
  /** The keys of the hubs and links outside the vault, by `columnId`, as far as their text shows them. */
  handWrittenKeys(): ReadonlySet<string>;
  /** False while a model that may give or own a key has an error or cannot be read, and so is not in the vault. */
  knowsAllKeys: boolean;
  /** The macros that a name without a namespace, or with this one, can reach. Undefined where that cannot be known. */
  macros(namespace?: string): readonly string[] | undefined;
}

export interface RuleContext {
  project: Project;
  vault: Vault;
  /** The models that the rule is for: all of them, or for a package's rule that package's. */
  models: readonly Model[];
  /** What each `metadv.yml` says. */
  entityModels: readonly EntityModel[];
  columns: ColumnFinder;
  inventory: Inventory;
  /** Every config and included file. */
  configFiles: readonly string[];
}
