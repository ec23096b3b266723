import type { ModelVariables } from "../../library/api.js";
import { columnId } from "../../syntax/sql/names.ts";
import type { Domain, PackItem } from "../../templating/domain.ts";
import type { Model } from "../../vault/model.ts";
import { relationshipsOf } from "../../vault/relationships.ts";
import { relationName, type Vault } from "../../vault/vault.ts";

export interface ModelItem extends PackItem {
  model: Model;
}

const KINDS = [
  "stage",
  "hub",
  "link",
  "satellite",
  "reference",
  "pit",
  "bridge",
  "view",
  "calendar",
  "dimension",
  "fact",
];

/** The domain `model`: one item for each table of the vault. */
export function modelDomain(models: readonly Model[], vault: Vault): Domain<ModelItem> {
  const itemOf = (model: Model): ModelItem => {
    const has = (role: string) => model.table.columns.some((column) => column.role === role);
    const holds = [
      `is_${model.table.kind}`,
      ...(has("payload") ? ["has_attributes"] : []),
      ...(has("dependent-key") && model.table.kind === "satellite" ? ["is_multiactive"] : []),
    ];
    return {
      model,
      label: `model ${model.name}`,
      variables: { ...modelVariables(model, vault) },
      holds,
      source: model.configFile,
    };
  };
  return {
    scopes: { model: () => models.map(itemOf) },
    conditions: ["has_attributes", "is_multiactive", ...KINDS.map((kind) => `is_${kind}`)],
  };
}

export function modelVariables(model: Model, vault: Vault): ModelVariables {
  const { kind, key, grain, columns, inputs } = model.table;
  const described = columns.map(({ name, role }) => ({
    name,
    role,
    description: model.columnNotes.get(columnId(name))?.description ?? null,
  }));
  const edges = relationshipsOf(vault, model).found.map(({ column, parent, parentColumn }) => ({
    column,
    parent,
    parent_column: parentColumn,
  }));
  return {
    model_name: model.name,
    model_type: model.type,
    package: model.package,
    kind,
    description: model.description ?? null,
    key,
    grain,
    columns: withLast(described),
    inputs: [...new Set(inputs.map(relationName))],
    relationships: withLast(edges),
  };
}

/** Mustache has no other way to leave out the last comma. */
function withLast<Item extends object>(items: readonly Item[]): (Item & { last: boolean })[] {
  return items.map((item, i) => ({ ...item, last: i === items.length - 1 }));
}
