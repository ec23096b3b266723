import type { ColumnRole, Parent, TableKind } from "../../../vault/table.ts";
import { keyOf, type Names, TableParts } from "../../table-parts.ts";

const ROLES = {
  src_pk: "key",
  src_nk: "business-key",
  src_fk: "foreign-key",
  src_dfk: "foreign-key",
  src_sfk: "foreign-key",
  src_cdk: "dependent-key",
  src_payload: "payload",
  src_extra_columns: "extra",
  src_start_date: "effective-date",
  src_end_date: "effective-date",
  src_eff: "effective-date",
  src_ldts: "load-date",
  src_source: "record-source",
} satisfies Record<string, ColumnRole>;

export const OPEN_END = { var: "max_datetime", usual: "9999-12-31" };

type ColumnArgument = keyof typeof ROLES;

/** Starts the description of a table that loads from `source_model`. */
export function loadedFrom(args: { source_model?: Names }): TableParts {
  const parts = new TableParts();
  parts.rowsFrom(args.source_model, ["source_model"]);
  return parts;
}

/** Adds the columns of these arguments, in this order. */
export function copyArguments<Name extends ColumnArgument>(
  parts: TableParts,
  args: { [Key in Name]?: Names },
  ...names: Name[]
): void {
  for (const name of names) parts.copy(args[name], ROLES[name], [name]);
}

/** The parent that has the columns of `src_pk` as its key. */
export function parentByKey(key: Names, kinds: TableKind[]): Parent[] {
  const columns = keyOf(key);
  return columns.length > 0 ? [{ columns, kinds, path: ["src_pk"] }] : [];
}
