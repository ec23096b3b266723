// What can be done to any model of a config.

import { count } from "../../../../base/words.ts";
import { describe } from "../../../../changes/edits/edits.ts";
import { dependentsOf, prefixOf, removeModels, renameModel } from "../../../../changes/edits/models.ts";
import { declaredPredecessor } from "../../../../changes/renames.ts";
import { inventoryOf } from "../../../../load/inventory.ts";
import { knownColumns } from "../../../../load/known-columns.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { columnId } from "../../../../syntax/sql/names.ts";
import type { Model } from "../../../../vault/model.ts";
import type { Vault } from "../../../../vault/vault.ts";
import type { Action, Context } from "./action.ts";
import { type Form, NOT_PLAIN, Obstacle, PLAIN_NAME } from "./form.ts";

/** The model from whose panel the form was opened. */
export function subjectOf(form: Form, { workspace }: Context): Model {
  const name = form.given("model") ?? "";
  const model = workspace.vault.byName.get(name);
  if (!model) throw new Obstacle(`The vault has no model ${name}.`);
  return model;
}

/** The model as it was loaded, whatever it was called then. */
export function loadedAs(model: Model, loaded: Vault): Model | undefined {
  return declaredPredecessor(model, loaded) ?? loaded.byName.get(model.name);
}

export function isNameTaken(workspace: Workspace, name: string): boolean {
  const id = name.toLowerCase();
  return (
    workspace.vault.models.some((model) => model.name.toLowerCase() === id) ||
    inventoryOf(workspace).handWritten(name).length > 0
  );
}

/** Asks for a model's name after its prefix, and gives the whole name. */
export function askName(form: Form, workspace: Workspace, { label = "Name", prefix = "", suggestion = "" }): string {
  const check = (typed: string) => {
    if (typed === "") return "Give it a name.";
    if (!PLAIN_NAME.test(prefix + typed)) return NOT_PLAIN;
    return isNameTaken(workspace, prefix + typed) ? `The project already has a model ${prefix + typed}.` : undefined;
  };
  return prefix + form.text({ name: "name", label, prefix: prefix || undefined, suggestion, check });
}

export const editDescription: Action = (form, context) => {
  const model = subjectOf(form, context);
  form.title = `Describe ${model.name}`;
  const columns = knownColumns(context.workspace)
    .columnsOf(model)
    .columns.map(({ name }) => ({ value: name }));
  const column = form.choice({
    name: "column",
    label: "Applies to",
    options: [{ value: "", label: "The model" }, ...columns],
  });
  const present = column === "" ? model.description : model.columnNotes.get(columnId(column))?.description;
  const help = "dbtv-gen docs writes it to schema.yml. Leave it empty to remove it.";
  const text = form.text({ name: "text", label: "Description", suggestion: present, isLong: true, help });
  return {
    summary: `Describe ${model.name}${column && `.${column}`}`,
    make: (edits) => describe(edits, model, text, column || undefined),
  };
};

export const rename: Action = (form, context) => {
  const model = subjectOf(form, context);
  form.title = `Rename ${model.name}`;
  const prefix = prefixOf(model);
  const name = askName(form, context.workspace, { label: "New name", prefix, suggestion: model.baseName });
  return {
    summary: `Rename ${model.name} to ${name}`,
    model: name,
    make(edits, loaded) {
      const old = loaded ? (loadedAs(model, loaded)?.name ?? null) : model.name;
      renameModel(edits, model, name.slice(prefix.length), old);
    },
  };
};

export const remove: Action = (form, context) => {
  const model = subjectOf(form, context);
  form.title = `Remove ${model.name}`;
  const dependents = dependentsOf(context.workspace.vault, model).filter(({ handWritten }) => !handWritten);
  const options = dependents.map(({ name, type }) => ({ value: name, note: type }));
  form.note =
    "Its entry and its generated SQL are removed. Its table stays in the warehouse, but dbt no longer loads it.";
  const help = "These depend on it.";
  const names = dependents.length > 0 ? form.list({ name: "others", label: "Also remove", options, help }) : [];
  const others = dependents.filter(({ name }) => names.includes(name));
  return {
    summary: `Remove ${model.name}${others.length > 0 ? ` and ${count(others.length, "other model")}` : ""}`,
    make: (edits) => removeModels(edits, [model, ...others]),
  };
};
