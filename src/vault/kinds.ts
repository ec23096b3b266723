import type { Table } from "./table.ts";

/** Whether it holds reference data, or is a satellite of such a table. Its key is then a code, not a hash. */
export function holdsCodes({ kind, parents }: Table): boolean {
  return kind === "reference" || parents[0]?.kinds?.[0] === "reference";
}

/** Whether it is built from the vault for people to query. Its first parent is the table whose keys it shows. */
export function isMart({ kind }: Table): boolean {
  return kind === "dimension" || kind === "fact";
}

export function isPitOrBridge({ kind }: Table): boolean {
  return kind === "pit" || kind === "bridge";
}
