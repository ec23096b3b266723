import { columnId } from "../../syntax/sql/names.ts";

/** What a rebuild calls the start and the end of a period. The table's own columns keep their names. */
export function periodNames(columns: readonly string[]): { from: string; to: string } {
  const taken = new Set(columns.map(columnId));
  let prefix = "";
  while (taken.has(`${prefix}valid_from`) || taken.has(`${prefix}valid_to`)) prefix += "vault_";
  return { from: `${prefix}valid_from`, to: `${prefix}valid_to` };
}
