import { groupBy } from "../../base/collections.ts";
import { UniqueNames } from "../../base/names.ts";
import type { SourceTable } from "./table.ts";

/**
 * A name for each table that no other has. Tables that share one all get their schema in front, so that none of them
 * depends on the order. `spell` makes the name from its parts.
 */
export function distinctNames(
  tables: readonly SourceTable[],
  spell: (...parts: string[]) => string,
  bytes?: number,
): Map<SourceTable, string> {
  const names = new UniqueNames([], bytes);
  const result = new Map<SourceTable, string>();
  const groups = [...groupBy(tables, ({ name }) => spell(name).toLowerCase()).values()];
  for (const group of groups.sort((a, b) => a.length - b.length)) {
    const differing = (["system", "database", "schema"] as const).filter((part) =>
      group.some((table) => table[part] !== group[0]?.[part]),
    );
    for (const table of group)
      result.set(table, names.claim(spell(...differing.flatMap((part) => table[part] ?? []), table.name)));
  }
  return result;
}
