import { own } from "../../../../base/value.ts";
import type { ActionLink, EditRequest } from "../protocol.ts";
import { BadRequest } from "../server.ts";
import type { Action, Context, FilledForm } from "./action.ts";
import { addColumns, removeColumns, renameColumn } from "./columns.ts";
import { draftWholeTable } from "./draft.ts";
import { Form, Obstacle } from "./form.ts";
import { addDimension, addFact } from "./marts.ts";
import { editDescription, remove, rename } from "./models.ts";
import { addHub, addHubSource, addLink, addSatellite } from "./tables.ts";

const ACTIONS: Record<string, [title: string, action: Action]> = {
  "add-hub": ["Add a hub", addHub],
  "add-link": ["Add a link", addLink],
  "add-satellite": ["Add a satellite", addSatellite],
  "add-dimension": ["Add a dimension", addDimension],
  "add-fact": ["Add a fact", addFact],
  "draft-table": ["Draft a whole table", draftWholeTable],
  "add-source": ["Add a source", addHubSource],
  "add-columns": ["Add columns", addColumns],
  "remove-columns": ["Remove columns", removeColumns],
  "rename-column": ["Rename a column", renameColumn],
  describe: ["Edit a description", editDescription],
  "rename-model": ["Rename a model", rename],
  "remove-model": ["Remove a model", remove],
};

/** What can be done without a model to start from. */
export const ADDITIONS: ActionLink[] = [
  { label: "Add hub", action: "add-hub" },
  { label: "Add link", action: "add-link" },
  { label: "Add satellite", action: "add-satellite" },
  { label: "Add dimension", action: "add-dimension" },
  { label: "Add fact", action: "add-fact" },
  { label: "Draft a table", action: "draft-table" },
];

export async function filledForm({ action: name, values }: EditRequest, context: Context): Promise<FilledForm> {
  const [title, action] = own(ACTIONS, name) ?? [];
  if (!title || !action) throw new BadRequest(400, `The actions are: ${Object.keys(ACTIONS).join(", ")}.`);
  const form = new Form(title, values);
  const { fields } = form;
  try {
    const proposal = await action(form, context);
    return {
      view: { title: form.title, note: form.note, fields },
      proposal: fields.some(({ problem }) => problem) ? undefined : proposal,
    };
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
    return { view: { title: form.title, fields, obstacle: error.message || undefined } };
  }
}
