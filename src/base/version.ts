import { cachedOnce } from "./collections.ts";

/** Orders versions such as `0.11.5` and `2.0.0-preview.3` by their first three numbers; a missing one is 0, an `x` the greatest. */
export const compareVersions = cachedOnce(compare);

function compare(a: string, b: string): number {
  const [left, right] = [numbers(a), numbers(b)];
  return [0, 1, 2].map((i) => (left[i] ?? 0) - (right[i] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

function numbers(version: string): number[] {
  return (/\d+(\.(\d+|x))*/.exec(version)?.[0] ?? "")
    .split(".")
    .map((part) => (part === "x" ? Number.MAX_SAFE_INTEGER : Number(part)));
}
