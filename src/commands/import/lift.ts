import { groupBy } from "../../base/collections.ts";
import { isMapping, type Mapping, mappingOf, own, type Value } from "../../base/value.ts";
import { type ImportedEntry, inherits } from "../../load/hand-written/entry.ts";

type Part = "options" | "config" | "arguments";

/** Moves what the entries of one new config share into its `defaults`. */
export function lift(entries: readonly ImportedEntry[]): { defaults: Mapping; entries: ImportedEntry[] } {
  const lifted = {
    options: shared(entries, "options"),
    config: shared(entries, "config"),
    arguments: shared(entries, "arguments"),
  };
  const blocks = Object.entries({ arguments: lifted.arguments, config: lifted.config }).filter(
    ([, block]) => Object.keys(block).length > 0,
  );
  const rest = (entry: ImportedEntry, part: Part) => {
    const isLifted = ([key, value]: [string, Value]) =>
      concerns(entry, part, key) && JSON.stringify(own(lifted[part], key)) === JSON.stringify(value);
    return mappingOf(new Map(Object.entries(entry[part]).filter((pair) => !isLifted(pair))));
  };
  return {
    defaults: { ...lifted.options, ...Object.fromEntries(blocks) },
    entries: entries.map((entry) => ({
      ...entry,
      options: rest(entry, "options"),
      config: rest(entry, "config"),
      arguments: rest(entry, "arguments"),
    })),
  };
}

/** A key is shared where every entry that it would reach has it, and most have one value. So none has to undo it. */
function shared(entries: readonly ImportedEntry[], part: Part): Mapping {
  const keys = new Set(
    entries.flatMap((entry) => Object.keys(entry[part]).filter((key) => isLiftable(entry, part, key))),
  );
  const lifted = new Map<string, Value>();
  for (const key of keys) {
    const reached = entries.filter((entry) => concerns(entry, part, key));
    if (reached.some((entry) => own(entry[part], key) === undefined)) continue;
    const values = reached.map((entry) => entry[part][key] ?? null);
    const [most = []] = [...groupBy(values, (value) => JSON.stringify(value)).values()].sort(
      (a, b) => b.length - a.length,
    );
    // Mappings merge, so an entry with another one would get a part of the shared one.
    const needed = values.some(isMapping) ? values.length : Math.floor(values.length / 2) + 1;
    if (most.length >= Math.max(needed, part === "options" ? 1 : 2)) lifted.set(key, most[0] ?? null);
  }
  return mappingOf(lifted);
}

function isLiftable({ original }: ImportedEntry, part: Part, key: string): boolean {
  return part !== "arguments" || original.reading.macro.conventions.shared.includes(key);
}

function concerns({ original }: ImportedEntry, part: Part, key: string): boolean {
  return part !== "arguments" || inherits(original.reading.type, key);
}
