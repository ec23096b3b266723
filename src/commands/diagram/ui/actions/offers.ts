import { type Diagnostic, diagnostic } from "../../../../base/diagnostics/diagnostic.ts";
import { Edits } from "../../../../changes/edits/edits.ts";
import { changePayload } from "../../../../changes/edits/payload.ts";
import { addSource } from "../../../../changes/edits/stages.ts";
import { sqlModelsOf } from "../../../../changes/reach.ts";
import { knownColumns } from "../../../../load/known-columns.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { payloadPath } from "../../../../packages/edit-form.ts";
import { bareName } from "../../../../syntax/sql/names.ts";
import type { ActionLink, ModelDetails, Values } from "../protocol.ts";

type Offers = Pick<ModelDetails, "actions" | "columnActions" | "readOnly">;

/** Stands for any new name, in an edit that is only tried. */
const ANY_NAME = "dbtv_probe";

/** What can be done to a model. Each kind of edit is tried, so that what is read-only shows before a form is filled in. */
export function offersFor(workspace: Workspace, name: string): Offers {
  const model = workspace.vault.byName.get(name);
  if (!model) return { actions: [], columnActions: [], readOnly: [notInVault(workspace, name)] };
  const refusalsOf = (change: (edits: Edits) => void) => {
    const edits = new Edits(workspace);
    change(edits);
    return edits.files().diagnostics.slice(0, 1);
  };
  const ofEntry = refusalsOf((edits) => edits.inEntry(model, { kind: "set", path: ["name"], value: ANY_NAME }));
  if (ofEntry.length > 0) return { actions: [], columnActions: [], readOnly: ofEntry };
  const [isHub, hasPayload] = [model.table.kind === "hub", payloadPath(model) !== undefined];
  const ofSources = isHub ? refusalsOf((edits) => addSource(edits, model, ANY_NAME)) : [];
  const ofPayload = hasPayload ? refusalsOf((edits) => changePayload(edits, model, { add: [ANY_NAME] })) : [];
  const editsPayload = hasPayload && ofPayload.length === 0;
  const link = (label: string, action: string, values?: Values): ActionLink => ({
    label,
    action,
    values: { model: name, ...values },
  });
  const ofColumn = ({ name: column, role }: { name: string; role: string }) => ({
    column: bareName(column),
    actions: [
      link("Describe column", "describe", { column }),
      ...(editsPayload && role === "payload"
        ? [
            link("Rename column", "rename-column", { column }),
            link("Remove column", "remove-columns", { columns: [column] }),
          ]
        : []),
    ],
  });
  return {
    actions: [
      ...(isHub && ofSources.length === 0 ? [link("Add a source", "add-source")] : []),
      ...(editsPayload
        ? [
            link("Add columns", "add-columns"),
            link("Rename a column", "rename-column"),
            link("Remove columns", "remove-columns"),
          ]
        : []),
      link("Edit description", "describe"),
      link("Rename model", "rename-model"),
      link("Remove model", "remove-model"),
    ],
    columnActions: knownColumns(workspace).columnsOf(model).columns.map(ofColumn),
    readOnly: [...ofSources.map(about("Its sources")), ...ofPayload.map(about("Its payload"))],
  };
}

function about(part: string): (found: Diagnostic) => Diagnostic {
  return (found) => ({ ...found, message: `${part} cannot be edited here. ${found.message}` });
}

function notInVault(workspace: Workspace, name: string): Diagnostic {
  const file = sqlModelsOf(workspace).find((model) => model.name === name)?.file;
  return diagnostic("cannot-edit", `${name} is hand-written.`, file === undefined ? undefined : { file, line: 1 });
}
