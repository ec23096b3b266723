import type { Result } from "../../../../base/diagnostics/diagnostic.ts";
import type { Edits } from "../../../../changes/edits/edits.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import type { Vault } from "../../../../vault/vault.ts";
import type { FormView } from "../protocol.ts";
import type { RawTable } from "../raw-tables.ts";
import type { Form } from "./form.ts";

/**
 * Something that a person can do. It asks its questions of the form, one after the other, and gets each answer at once:
 * what the person has given, or else its own suggestion. So one function makes the form, checks it and makes the edit.
 */
export type Action = (form: Form, context: Context) => Proposal | Promise<Proposal>;

export interface Context {
  /** The models of the configs. */
  saved: Workspace;
  /** With the hand-written ones. */
  workspace: Workspace;
  tables(): Promise<RawTable[]>;
  head(): Promise<Result<Workspace>>;
}

export interface Proposal {
  /** Such as "Add hub_customer". */
  summary: string;
  /** The model to look at afterwards. */
  model?: string;
  /** Called only for a form without problems. `loaded` is the vault as of `HEAD`, where there is a commit. */
  make(edits: Edits, loaded: Vault | undefined): void;
}

export interface FilledForm {
  view: FormView;
  /** Absent while the form has a problem. */
  proposal?: Proposal;
}
