import { groupBy } from "./collections.ts";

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
    pairInPlace(result, keyOf);
    if (result.removed.length === 0 || result.added.length === 0) break;
    const { added } = result;
    // By position, since a list may hold the same item twice.
    const waiting = groupBy([...added.entries()].reverse(), ([, item]) => keyOf(item));
    waiting.delete(undefined);
    const taken = new Set<number>();
    result.removed = result.removed.filter((item) => {
      const found = waiting.get(keyOf(item))?.pop();
      if (!found) return true;
      const [position, partner] = found;
      taken.add(position);
      result.pairs.push([item, partner]);
      return false;
    });
    result.added = added.filter((_, position) => !taken.has(position));
  }
  return result;
}

/** Pairs the first items for as long as they agree. Most lists differ little, and this needs no index. */
function pairInPlace<T>({ pairs, removed, added }: Pairs<T>, keyOf: (item: T) => string | undefined): void {
  let count = 0;
  for (; count < removed.length && count < added.length; count++) {
    const pair = [removed[count], added[count]] as [T, T];
    const key = keyOf(pair[0]);
    if (key === undefined || key !== keyOf(pair[1])) break;
    pairs.push(pair);
  }
  removed.splice(0, count);
  added.splice(0, count);
}
