import { type Diagnostic, diagnostic, type Location, type Result } from "../../base/diagnostics/diagnostic.ts";
import type { Path } from "../../base/diagnostics/place.ts";
import { type EditedFile, editedFiles } from "../../config/edits/apply.ts";
import type { ConfigEdit, EntryLocation, ValueEdit } from "../../config/edits/edit.ts";
import { BY_HAND } from "../../config/edits/obstacles.ts";
import { isConfigFile, isMetadvFile } from "../../config/read-configs.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { PlannedFile } from "../../output/plan.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";
import type { Model } from "../../vault/model.ts";
import type { Vault } from "../../vault/vault.ts";

/**
 * Collects the config edits that some changes of a vault need, and the reasons for those that cannot be made. The
 * functions of this folder add to it. All of them see the vault as it was before the first.
 */
export class Edits {
  readonly vault: Vault;
  readonly list: ConfigEdit[] = [];
  readonly refusals: Diagnostic[] = [];
  /** The other files that the edited configs need, and what their author should know. */
  readonly beside: PlannedFile[] = [];
  readonly notes: Diagnostic[] = [];

  constructor(readonly workspace: Workspace) {
    this.vault = workspace.vault;
  }

  /** The edited configs, or else every reason why not. `unsaved` holds the texts that the vault was loaded from. */
  files(unsaved?: ReadonlyMap<string, string>): Result<EditedFile[]> {
    const { value, diagnostics } = editedFiles(this.workspace.project.root, this.list, unsaved);
    const all = [...this.refusals, ...diagnostics];
    return all.length > 0 ? { diagnostics: all } : { value, diagnostics: all };
  }

  /** Adds entries to a config: at its end, or after one of its models. */
  addEntries(file: string, entries: readonly Draft[], after?: Model): void {
    this.list.push({ kind: "add-entries", at: { file }, entries, after: after && this.#entryOf(after) });
  }

  removeEntry(model: Model): void {
    if (this.#isEditable(model)) this.list.push({ kind: "remove-entry", at: this.#entryOf(model) });
  }

  /** The path starts at the model's entry. */
  inEntry(model: Model, edit: ValueEdit): void {
    if (this.#isEditable(model)) this.list.push({ ...edit, at: this.#entryOf(model) });
  }

  /** The path starts at the model's arguments. A model's own argument would hide a default, so none is written. */
  inArguments(model: Model, edit: ValueEdit): void {
    const name = String(edit.path[0]);
    if (isConfigFile(model.configFile) && model.inherits(name) && model.arguments[name] !== undefined) {
      const message = `${model.name} takes ${name} from the defaults, which other models may use too.`;
      this.refuse(message, model.argument([name]).locate());
    } else this.inEntry(model, { ...edit, path: ["dbtvault_arguments", ...edit.path] });
  }

  refuse(message: string, location?: Location, hint = BY_HAND): void {
    this.refusals.push(diagnostic("cannot-edit", message, location, hint));
  }

  /** Finding a line reads the file a second time, which a large config should be spared. */
  #entryOf(model: Model): EntryLocation {
    const way = this.workspace.included.length === 0 && isConfigFile(model.configFile) ? model.place.path : undefined;
    return way ? { file: model.configFile, way } : locationOf(model);
  }

  #isEditable(model: Model): boolean {
    const reason = readOnlyReason(model);
    if (reason) this.refusals.push(reason);
    return !reason;
  }
}

/** Why a model has no entry in a `dbtvault.yml` that could be edited. */
export function readOnlyReason(model: Model): Diagnostic | undefined {
  if (isConfigFile(model.configFile)) return undefined;
  const [what, hint] = isMetadvFile(model.configFile)
    ? ["is derived from a metadv.yml", BY_HAND]
    : ["is hand-written", "Change its SQL, or run dbtv-gen import to give it an entry in a config."];
  return diagnostic("cannot-edit", `${model.name} ${what}.`, locationOf(model), hint);
}

/** Where a model is written: its entry, or its macro call. */
export function locationOf({ place }: Model): Location {
  return place.locate();
}

/** The path of what an entry says of a column, as that entry spells it. */
export function notePath({ columnNotes }: Model, column: string): Path {
  return ["columns", columnNotes.get(columnId(column))?.name ?? column];
}

/** Sets the description of a model or of one of its columns. An empty one is removed. */
export function describe(edits: Edits, model: Model, text: string, column?: string): void {
  const path = [...(column === undefined ? [] : notePath(model, column)), "description"];
  edits.inEntry(model, text.trim() === "" ? { kind: "remove", path } : { kind: "set", path, value: text });
}
