import type { ColumnRole } from "../../../vault/table.ts";
import type { Names, TableParts } from "../../table-parts.ts";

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

type ColumnArgument = keyof typeof ROLES;

/** Adds the columns of these arguments, in this order. */
export function copyArguments<Name extends ColumnArgument>(
  parts: TableParts,
  args: { [Key in Name]?: Names },
  ...names: Name[]
): void {
  for (const name of names) parts.copy(args[name], ROLES[name], [name]);
}
