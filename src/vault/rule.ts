import type { Location, Severity } from "../diagnostics/diagnostic.ts";
import type { Project } from "../project/project.ts";
import type { ColumnFinder } from "./columns.ts";
import type { Model } from "./model.ts";
import type { Vault } from "./vault.ts";

/** One check of a vault. The `rules` option sets its level by its code, for each model. */
export interface Rule {
  code: string;
  /** For a code that the catalogue lacks. A warning by default. */
  severity?: Severity;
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
  /** The model whose options set the level. `checkModel` need not give it. */
  model?: Model;
}

export interface RuleContext {
  project: Project;
  vault: Vault;
  /** The models that the rule is for: all of them, or for a package's rule that package's. */
  models: readonly Model[];
  columns: ColumnFinder;
  /** Every config and included file. */
  configFiles: readonly string[];
}
