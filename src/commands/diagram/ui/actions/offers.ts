import { type Diagnostic, diagnostic } from "../../../../base/diagnostics/diagnostic.ts";
import { changePayload } from "../../../../changes/edits/payload.ts";
import { addSource } from "../../../../changes/edits/stages.ts";
import { sqlModelsOf } from "../../../../changes/reach.ts";
import { knownColumns } from "../../../../load/known-columns.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { payloadPath } from "../../../../packages/edit-form.ts";
import { bareName } from "../../../../syntax/sql/names.ts";
import type { ActionLink, ModelDetails, Values } from "../protocol.ts";
import { ANY_NAME, copyRefusal, hashRefusal, refusalOf, renameRefusal } from "./read-only.ts";

type Offers = Pick<ModelDetails, "actions" | "columnActions" | "readOnly">;

/** What can be done to a model, and why the rest cannot. */
export function offersFor(workspace: Workspace, name: string): Offers {
  const model = workspace.vault.byName.get(name);
  if (!model) return { actions: [], columnActions: [], readOnly: [notInVault(workspace, name)] };
  const ofEntry = refusalOf(workspace, (edits) =>
    edits.inEntry(model, { kind: "set", path: ["name"], value: ANY_NAME }),
  );
  if (ofEntry) return { actions: [], columnActions: [], readOnly: [ofEntry] };
  const [isHub, hasPayload] = [model.table.kind === "hub", payloadPath(model) !== undefined];
  const ofSources = isHub && refusalOf(workspace, (edits) => addSource(edits, model, ANY_NAME));
  const ofPayload = hasPayload && refusalOf(workspace, (edits) => changePayload(edits, model, { add: [ANY_NAME] }));
  const ofRemoval = refusalOf(workspace, (edits) => edits.removeEntry(model));
  const editsPayload = hasPayload && !ofPayload;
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
      ...(isHub && !ofSources ? [link("Add a source", "add-source")] : []),
      ...(editsPayload
        ? [
            link("Add columns", "add-columns"),
            link("Rename a column", "rename-column"),
            link("Remove columns", "remove-columns"),
          ]
        : []),
      link("Edit description", "describe"),
      link("Rename model", "rename-model"),
      ...(ofRemoval ? [] : [link("Remove model", "remove-model")]),
    ],
    columnActions: knownColumns(workspace).columnsOf(model).columns.map(ofColumn),
    readOnly: [
      explained("Its sources cannot be edited here.", ofSources),
      explained("Its payload cannot be edited here.", ofPayload),
      explained("Its stage cannot give a column another name here.", editsPayload && renameRefusal(workspace, model)),
      explained("Its derived columns cannot be edited here.", copyRefusal(workspace, model)),
      explained("Its hashes cannot be edited here.", hashRefusal(workspace, model)),
      explained("It cannot be removed here.", ofRemoval),
    ].flat(),
  };
}

function explained(consequence: string, refusal: Diagnostic | false | undefined): Diagnostic[] {
  return refusal ? [{ ...refusal, message: `${consequence} ${refusal.message}` }] : [];
}

function notInVault(workspace: Workspace, name: string): Diagnostic {
  const file = sqlModelsOf(workspace).find((model) => model.name === name)?.file;
  return diagnostic("cannot-edit", `${name} is hand-written.`, file === undefined ? undefined : { file, line: 1 });
}
