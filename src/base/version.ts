import { memoized } from "./collections.ts";

/**
 * Orders versions such as `0.11.5` and `2.0.0-preview.3` by their first three numbers. A missing number is 0, and `x`
 * is greater than any number.
 */
export function compareVersions(a: string, b: string): number {
  const [left, right] = [numbersOf(a), numbersOf(b)];
  return [0, 1, 2].map((i) => (left[i] ?? 0) - (right[i] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

const numbersOf = memoized((version: string) => {
  const parts = (/\d+(\.(\d+|x))*/.exec(version)?.[0] ?? "").split(".");
  return parts.map((part) => (part === "x" ? Number.MAX_SAFE_INTEGER : Number(part)));
});
