import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { listed } from "../../base/words.ts";
import { qualifiedName } from "../../load/sources/table.ts";
import type { TableDesign } from "./design.ts";
import { isStatedKey } from "./record.ts";
import { neverNull } from "./references.ts";

/** What no constraint says of a hub's key, as the names of dbt's tests. */
export function unprovenOf({ table, shape }: TableDesign): ("not_null" | "unique")[] {
  if (shape.kind !== "hub") return [];
  const mayBeNull = !shape.key.some((name) => neverNull(table, [name]));
  const mayRepeat = !isStatedKey(table, shape.key, shape.loadDate) && !shape.loadDate;
  return [...(mayBeNull ? ["not_null" as const] : []), ...(mayRepeat ? ["unique" as const] : [])];
}

export function unprovenKey(design: TableDesign): Diagnostic[] {
  const { table, shape } = design;
  const risks = unprovenOf(design).map((test) => (test === "unique" ? "is unique" : "is never null"));
  if (risks.length === 0) return [];
  const key = shape.key.length > 1 ? `the key (${shape.key.join(", ")})` : shape.key[0];
  const message = `No constraint says that ${key} of ${qualifiedName(table)} ${listed(risks)}. A row without a key of its own cannot be loaded.`;
  const hint =
    "Check that before the first load. If the draft declares the source, it has dbt test a key of one column.";
  return [diagnostic("unproven-key", message, table.locate(), hint)];
}
