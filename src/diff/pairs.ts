import { groupBy } from "../base/collections.ts";

export interface Pairs<T> {
  pairs: [before: T, after: T][];
  removed: T[];
  added: T[];
}

/** Pairs the items that agree in the first key, then those left that agree in the second, and so on. */
export function pairUp<T>(
  before: readonly T[],
  after: readonly T[],
  ...keys: ((item: T) => string | undefined)[]
): Pairs<T> {
  const result: Pairs<T> = { pairs: [], removed: [...before], added: [...after] };
  for (const keyOf of keys) {
    if (result.removed.length === 0 || result.added.length === 0) break;
    const waiting = groupBy(result.added.toReversed(), keyOf);
    waiting.delete(undefined);
    const taken = new Set<T>();
    result.removed = result.removed.filter((item) => {
      const partner = waiting.get(keyOf(item))?.pop();
      if (partner === undefined) return true;
      taken.add(partner);
      result.pairs.push([item, partner]);
      return false;
    });
    result.added = result.added.filter((item) => !taken.has(item));
  }
  return result;
}
