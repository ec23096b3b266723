// What one input of a table calls the table's columns of some roles, and where they come from.

import { columnId } from "../../../syntax/sql/names.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import { makeupOf } from "../../../vault/lineage/makeup.ts";
import { formerNames, namesInInput, originOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { ColumnRole, Input } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";

function stagedNames({ table }: Model, input: Input, roles: readonly ColumnRole[]): string[] {
  return columnsInRole(table, ...roles).flatMap((column) => namesInInput(column, input));
}

/** Their names in the input, and the names that they had before a stage renamed them. */
export function allNamesOf(vault: Vault, model: Model, input: Input, roles: readonly ColumnRole[]): string[] {
  return stagedNames(model, input, roles).flatMap((name) => formerNames(vault, originOf(vault, input, name), name));
}

/** The raw columns that they are made of, by `columnId`. */
export function rawColumnsOf(vault: Vault, model: Model, input: Input, roles: readonly ColumnRole[]): string[] {
  return stagedNames(model, input, roles)
    .flatMap((name) => makeupOf(vault, originOf(vault, input, name), name).columns)
    .map(columnId);
}
