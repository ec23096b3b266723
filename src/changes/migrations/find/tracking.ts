import { isSameColumn } from "../../../syntax/sql/names.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import type { Recipes } from "../../../vault/lineage/recipes.ts";
import { columnNamed, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Column } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";
import type { Differences } from "../../difference.ts";
import { hashBehind, valueOfColumn } from "../recipes/staged-value.ts";
import { type Refusal, refusal } from "../refusal.ts";
import type { ColumnWork, TableWork, Tracked } from "../work.ts";
import type { ValueComparison } from "./value-comparison.ts";

/** Whether a column records the hashdiffs of other satellites, as that of an XTS does. */
export function isTracking({ table }: Model, { name, role }: Column): boolean {
  return role === "hashdiff" && table.grain.some((other) => isSameColumn(other, name));
}

/** Each hashdiff that the column records, with the constant that marks its rows. */
function entriesOf(model: Model, column: Column, vault: Vault, recipes: Recipes) {
  const [marker] = columnsInRole(model.table, "dependent-key");
  return rowInputs(model.table).flatMap((input) =>
    (column.from ?? []).map((name, index) => ({
      name,
      labelColumn: marker?.name ?? "",
      label: valueOfColumn(vault, input, marker?.from?.[index] ?? "").constant,
      formula: hashBehind(valueOfColumn(vault, input, name))?.formula,
      recipe: recipes.of(input, name),
    })),
  );
}

/** The satellites from which a tracking column gets new hashdiffs, since it does not store what they are made of. */
export function trackedBy(
  { old, now }: TableWork,
  { column, was = "" }: ColumnWork,
  works: readonly TableWork[],
  { versions, before, after }: Differences,
  values: ValueComparison,
): { tracks: Tracked[]; refusals: Refusal[] } {
  const earlier = entriesOf(old, columnNamed(old.table, was) ?? column, versions[0].vault, before);
  const tracks: Tracked[] = [];
  const refusals: Refusal[] = [];
  for (const { name, labelColumn, label, formula, recipe } of entriesOf(now, column, versions[1].vault, after)) {
    const former = earlier.find((entry) => entry.label === label && (label !== undefined || entry.name === name));
    const holdsIt = ({ recipe: own }: ColumnWork) => own !== undefined && own.hash.formula === formula;
    const satellite = works.find((work) => work.now !== now && work.columns.some(holdsIt));
    const hashdiff = satellite?.columns.find(holdsIt);
    if (!former || !(satellite || values.isChanged(former.recipe, recipe))) continue;
    if (satellite && hashdiff?.was && label !== undefined && now.table.key.length === 1)
      tracks.push({ satellite, column: hashdiff.column.name, labelColumn, label });
    else
      refusals.push(refusal(now, `it tracks ${name}, which changes, and no satellite is known to hold its new values`));
  }
  return { tracks, refusals };
}
