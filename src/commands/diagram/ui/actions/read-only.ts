// Edits that are only tried, so that what is read-only shows before a form is filled in.

import { cached } from "../../../../base/collections.ts";
import { type Diagnostic, whereIs } from "../../../../base/diagnostics/diagnostic.ts";
import { Edits } from "../../../../changes/edits/edits.ts";
import { hashdiffOf } from "../../../../changes/edits/hashdiffs.ts";
import { addCopy, addHash } from "../../../../changes/edits/stages.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import type { Model } from "../../../../vault/model.ts";
import { modelOf } from "../../../../vault/vault.ts";

/** Stands for any new name. */
export const ANY_NAME = "dbtv_probe";

export function refusalOf(workspace: Workspace, change: (edits: Edits) => void): Diagnostic | undefined {
  const edits = new Edits(workspace);
  change(edits);
  return edits.files().diagnostics[0];
}

/** A form asks again with each key that is typed. */
function triedOnce(change: (edits: Edits, stage: Model) => void) {
  const inWorkspace = cached((workspace: Workspace) =>
    cached((stage: Model) => refusalOf(workspace, (edits) => change(edits, stage))),
  );
  return (workspace: Workspace, stage: Model | undefined) =>
    stage?.table.kind === "stage" ? inWorkspace(workspace)(stage) : undefined;
}

/** Why a stage can get no further derived column. */
export const copyRefusal = triedOnce((edits, stage) => addCopy(edits, stage, ANY_NAME, ANY_NAME));

/** Why it can get no further hash. */
export const hashRefusal = triedOnce((edits, stage) => addHash(edits, stage, { name: ANY_NAME, columns: [ANY_NAME] }));

/** Why a payload column cannot get another name than it has in the source. */
export function renameRefusal(workspace: Workspace, model: Model): Diagnostic | undefined {
  const { vault } = workspace;
  return copyRefusal(workspace, hashdiffOf(vault, model)?.model ?? modelOf(vault, model.table.inputs[0]));
}

/** For a form, which shows plain text. */
export function withPlace({ message, file, line }: Diagnostic): string {
  return file === undefined ? message : `${whereIs({ file, line })}: ${message}`;
}
