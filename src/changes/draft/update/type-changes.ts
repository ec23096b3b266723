// What its owner must do when a source column has another type.

import { type Diagnostic, diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import { listed } from "../../../base/words.ts";
import { WAREHOUSES } from "../../../dbt/warehouses/warehouse.ts";
import { qualifiedName } from "../../../load/sources/table.ts";
import { type DataType, holdAlike, parseType, typeText } from "../../../load/sources/types.ts";
import type { Model } from "../../../vault/model.ts";
import type { Vault } from "../../../vault/vault.ts";
import { readersOf } from "../../edits/mentions.ts";
import { keyClassOf, needsText } from "../column-types.ts";
import { BESIDE, refusal } from "./objections.ts";
import { columnsHolding } from "./stage-edits.ts";
import { retypedColumns, type TableChange } from "./table-change.ts";

/** A loaded table, and its name for a column. */
interface Holder {
  model: Model;
  column: string;
}

export function changedTypes(change: TableChange, stage: Model, vault: Vault): Diagnostic[] {
  const { table, known } = change;
  const hashed = [...known.key, ...known.references.flatMap(({ columns }) => columns)];
  return retypedColumns(change).flatMap(({ was, now }) => {
    const before = parseType(was.type);
    const what = `${now.name} has changed from ${was.type} to ${typeText(now.type)}`;
    const isSpeltAlike = keyClassOf(before) === keyClassOf(now.type);
    if (hashed.includes(now.name) && !isSpeltAlike)
      return refusal(change, `its key column ${what}`, `Give the column its old type where it is landed. ${BESIDE}`);
    const holders = holdersOf(was.staged, stage, vault);
    if (storesAlike(before, now.type) || holders.length === 0) return [];
    const message = `In ${qualifiedName(table)}, ${what}. A loaded table keeps the old type, so a load may fail or round a value.`;
    const mayNeedText = Object.values(WAREHOUSES).some((warehouse) => needsText(now.type, warehouse));
    const steps = mayNeedText
      ? [`Before the next load, cast it to ${was.type.toLowerCase()} in a view in front of ${stage.name}.`]
      : [...alterSteps(holders, now.type, vault), ...(isSpeltAlike ? [] : hashdiffSteps(holders))];
    return diagnostic("source-type-changed", message, table.locate(), steps.join("\n"));
  });
}

/** dbt widens a text column by itself. */
function storesAlike(before: DataType, now: DataType): boolean {
  return holdAlike(before, now) && before.precision === now.precision && before.scale === now.scale;
}

function holdersOf(staged: string, stage: Model, vault: Vault): Holder[] {
  const tables = readersOf(vault, stage).filter(({ table }) => table.keepsHistory);
  return tables.flatMap((model) => columnsHolding(model, stage, staged).map(({ name }) => ({ model, column: name })));
}

function alterSteps(holders: readonly Holder[], type: DataType, vault: Vault): string[] {
  const readers = holders.flatMap(({ model }) => readersOf(vault, model));
  const views = new Set(readers.filter(({ table }) => table.showsKeptColumns).map(({ name }) => name));
  const sql = typeText(type).toLowerCase();
  return [
    "Before the next load, run this in each target, with the warehouse's name for the type:",
    ...[...views].map((name) => `  drop view if exists ${name};`),
    ...holders.map(({ model, column }) => `  alter table ${model.name} alter column ${column} set data type ${sql};`),
  ];
}

/** A hash is made from text, so 1.50 and 1.5000 have two. */
function hashdiffSteps(holders: readonly Holder[]): string[] {
  const names = holders.filter(({ model }) => model.table.kind === "satellite").map(({ model }) => model.name);
  const checks = names.flatMap((name) => [`${name}.changed-hashdiff`, `${name}.repeated-version`]);
  if (names.length === 0) return [];
  return [
    `Equal values may now get other hashdiffs. To accept one more row for each key in ${listed(names)}, load once with:`,
    `  dbt build --vars '{dbtv_skip_checks: [${checks.join(", ")}]}'`,
  ];
}
