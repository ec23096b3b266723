import { hasJinja } from "../../../syntax/jinja/search.ts";
import { isEnabled } from "../../../vault/history.ts";
import type { Model } from "../../../vault/model.ts";
import { splitReference } from "../../../vault/relationships.ts";
import type { Inventory, Rule } from "../../../vault/rule.ts";

export const unknownModel: Rule = {
  code: "unknown-model",
  *checkModel(model, { inventory, vault }) {
    // dbt does not resolve the references of a disabled model.
    if (!isEnabled(model)) return;
    for (const { name, source, path } of model.table.inputs) {
      if (source !== undefined || inventory.has({ name }) !== false) continue;
      const message = `${model.name} reads ${name}, but no model, seed or snapshot has that name, so dbt will not compile.`;
      yield {
        message,
        hint: hintFor(name, model, inventory),
        location: model.argument(path).find(name).locate(),
        cause: name,
      };
    }
    for (const { name: column, references } of model.columnNotes.values()) {
      const [name] = references ? splitReference(vault, references) : [];
      if (name === undefined || hasJinja(name) || inventory.has({ name }) !== false) continue;
      const message = `${column} of ${model.name} references ${name}, but no model has that name, so it gets no relationship.`;
      yield {
        message,
        hint: hintFor(name, model, inventory),
        location: model.place.at("columns", column, "references").locate(),
        cause: name,
      };
    }
  },
};

function hintFor(name: string, reader: Model, inventory: Inventory): string {
  if (name.includes(",")) return `For several models, write a list: [${name}].`;
  const guess = inventory.guess({ name }, reader.name);
  if (!guess) return "Add it, or correct the name. Refer to a model by its final name, including the prefix.";
  return inventory.has({ name: guess })
    ? `Did you mean ${guess}?`
    : `Did you mean the source table { ${guess.replace(".", ": ")} }?`;
}
