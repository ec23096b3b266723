// What the server and the editor's page say to each other. Both read this file, so it imports only types that both have.

import type { Diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import type { PageData, PageModel, Step } from "../page-data.ts";

/** The requests that only read, each with its answer. `events` is a stream, and says when to ask again. */
export interface Questions {
  state: State;
  findings: Findings;
  /** Takes `name` in the query. */
  model: ModelDetails | null;
  changes: Changes;
  sources: Sources;
}

/** The requests with a JSON body, each with its answer. */
export interface Commands {
  form: { body: EditRequest; answer: FormView };
  preview: { body: EditRequest; answer: Preview };
  save: { body: { id: string; migrate?: boolean }; answer: Outcome };
  undo: { body: { id: string }; answer: Outcome };
}

export interface State {
  /** The last one that could be drawn. */
  diagram: PageData;
  /** What keeps the project from loading. */
  errors: Finding[];
  /** The save that is next to be undone. */
  undo?: { id: string; summary: string };
  actions: ActionLink[];
}

export interface Finding extends Diagnostic {
  /** The models that it is about. */
  models?: string[];
}

export interface Findings {
  findings: Finding[];
  /** From dbt's last run. */
  failures: Finding[];
}

export interface ActionLink {
  label: string;
  action: string;
  values?: Values;
}

export interface ModelDetails {
  model: PageModel;
  steps: Step[];
  /** What it reads its rows from. */
  sources: string[];
  actions: ActionLink[];
  columnActions: { column: string; actions: ActionLink[] }[];
  /** What cannot be edited here, and why. */
  readOnly: Finding[];
}

export interface Verdict {
  model: string;
  impact: "breaking" | "migration" | "safe";
  certain: boolean;
  message: string;
  /** The name of the migration that covers it. */
  migration?: string;
}

export interface Changes {
  /** Absent where there is nothing to compare with. */
  verdicts?: Verdict[];
  findings: Finding[];
  /** The commands that apply migrations. */
  steps: string[];
}

export interface Sources {
  tables: SourceView[];
  findings: Finding[];
}

export interface SourceView {
  name: string;
  stages: string[];
  /** Empty where they are not known. */
  columns: { name: string; type?: string; isStored: boolean }[];
  actions: ActionLink[];
}

export type FieldValue = string | string[] | boolean;

/** By the field's name. A field that is absent gets the server's suggestion. */
export type Values = Record<string, FieldValue>;

export interface EditRequest {
  action: string;
  values: Values;
}

export interface FormView {
  title: string;
  /** What to know before the fields. */
  note?: string;
  fields: Field[];
  /** Why the form ends early. */
  obstacle?: string;
}

export interface Option {
  value: string;
  label?: string;
  note?: string;
}

/**
 * When a choice changes, the fields after it start again. With `keepsLaterAnswers` only its parts do, which have its name
 * and a further word: `hub 1 key 1` is a part of `hub 1`.
 */
export type Field = { name: string; label: string; help?: string; problem?: string } & (
  | { type: "choice"; value: string; options: Option[]; keepsLaterAnswers?: boolean }
  | { type: "list"; value: string[]; options: Option[]; takesOthers?: boolean }
  | { type: "text"; value: string; prefix?: string; isLong?: boolean }
  | { type: "flag"; value: boolean }
);

export interface Preview {
  /** What `save` takes. Absent where the edit cannot be saved. */
  id?: string;
  summary: string;
  /** Why it cannot. */
  refusals: Finding[];
  /** Given where the reason is a problem in the form. */
  form?: FormView;
  files: FileDiff[];
  added: Finding[];
  cleared: Finding[];
  verdicts: Verdict[];
  /** What the verdicts compare the edit with. */
  basis?: string;
  migration?: MigrationPreview;
  /** The model to choose once it is saved. */
  model?: string;
}

export interface MigrationPreview {
  /** Whether `save` can write it. */
  isPossible: boolean;
  /** A line for each table. */
  summary: string[];
  findings: Finding[];
  /** The names of the uncommitted migrations whose place it takes. */
  replaces: string[];
  files: FileDiff[];
  steps: string[];
}

export interface FileDiff {
  path: string;
  isNew: boolean;
  /** Each line starts with `+`, `-` or a space. */
  hunks: { oldStart: number; newStart: number; lines: string[] }[];
}

export interface Outcome {
  /** False where nothing was written. */
  isDone: boolean;
  /** Whether that is because a file has changed meanwhile. */
  isConflict?: boolean;
  message: string;
  findings: Finding[];
  /** The commands that apply a migration which was written. */
  steps?: string[];
}
