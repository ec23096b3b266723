import type { Diagnostic, Location, Result } from "../base/diagnostics/diagnostic.ts";
import type { Place } from "../base/diagnostics/place.ts";
import type { OptionLayers } from "../config/options.ts";
import type { Project } from "../dbt/project.ts";
import type { PlannedFile } from "../output/plan.ts";
import type { EntityModel } from "../vault/entities.ts";
import type { ModelOptions } from "../vault/model.ts";
import type { Rule } from "../vault/rule.ts";
import type { Vault } from "../vault/vault.ts";
import type { ModelFile } from "./hand-written/files.ts";
import type { Reuse } from "./reuse.ts";

/** A project with its vault: what every command starts from. */
export interface Workspace {
  project: Project;
  /** The models of the configs. After `withHandWritten`, the hand-written ones too. */
  vault: Vault;
  /** The files that may hold a hand-written vault model, and that no config is about to replace. */
  handWrittenFiles(): readonly ModelFile[];
  /** Set by `withHandWritten`, if it finds any. `configured` is the workspace without them. */
  handWritten?: { configured: Workspace; unread: readonly UnreadModel[] };
  /** The configs that were found, `metadv.yml` files among them, sorted. */
  configs: readonly string[];
  /** The files that they include. */
  included: readonly string[];
  /** The project-wide options, from the root config. */
  options: ModelOptions;
  /** The defaults of a folder's config, else those of the root config. */
  defaultsIn(folder: string): OptionLayers;
  /** The `dbt_version` that a config gives. */
  dbtVersion?: string;
  /** Where a project-wide option is written. */
  place(option: string): Place | undefined;
  derivations: readonly Derivation[];
  /** The folder that `--output` names, from the project root. It may lie outside. */
  output?: string;
  /** Set where errors have kept models out of the vault. Such a workspace is only for the rules. */
  unread?: Unread;
}

/** A hand-written model that seems to belong to the vault, but whose macro call cannot be read. */
export interface UnreadModel extends ModelFile {
  /** Its `model_type`, where that is known. */
  type: string | undefined;
  /** Completes "NAME cannot be read: …". */
  reason: string;
  hint?: string;
  location: Location;
}

/** What is known of the entries that have an error. */
interface Unread {
  mayBeNamed(name: string): boolean;
  /** Whether one of them may hash a key, or be another's parent. */
  mayHoldKeys: boolean;
}

/** What a `metadv.yml` gives beside its models. */
export interface Derivation extends Pick<Workspace, "options" | "place"> {
  model: EntityModel;
  /** Where its files go, from the project root. */
  folder: string;
  /** The checks of this file. */
  rules: readonly Rule[];
  /** What is to be reported along with their findings. */
  diagnostics: readonly Diagnostic[];
  /** Where a pack of the user's takes the place of the models. It may run their code. */
  packFiles?(): Promise<Result<PlannedFile[]>>;
}

export interface VaultRequest {
  /** Overrides the `package` option everywhere. */
  package?: string;
  /** Where the models of a `metadv.yml` go: an absolute path. */
  output?: string;
  /** Looks for those models where an earlier `output` has put them. */
  asWritten?: boolean;
  /** Takes the versions of the packages from the project's lists, where others are still installed. */
  afterDeps?: boolean;
  /** Whether the vault is only read to edit its configs, so that no model needs its SQL. */
  isForEdits?: boolean;
  /** Texts that stand in for the configs at their paths, or add to them. */
  unsaved?: ReadonlyMap<string, string>;
  reuse?: Reuse;
}

/** The workspace with only the models that its configs list. */
export function withoutHandWritten(workspace: Workspace): Workspace {
  return workspace.handWritten?.configured ?? workspace;
}
