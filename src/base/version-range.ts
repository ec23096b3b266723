import { compareVersions } from "./version.ts";

export function exactVersion(text: string): string | undefined {
  return /^\s*[=v]?\s*(\d+\.\d+(?:\.\d+)*)\s*$/.exec(text)?.[1];
}

/**
 * The newest version that bounds such as `>=1.0, <1.9` allow, which is the one that an install picks. A last part `x`
 * stands for the last release there, as in `1.8.x`. Undefined where there is no upper bound.
 */
export function newestAllowed(bounds: readonly string[]): string | undefined {
  const limits = bounds.flatMap((text) => text.split(",")).flatMap((bound) => upperLimit(bound) ?? []);
  return limits.sort(compareVersions)[0];
}

/** The lower end of such bounds. Undefined where there is none. */
export function oldestAllowed(bounds: readonly string[]): string | undefined {
  const limits = bounds.flatMap((text) => text.split(",")).flatMap((bound) => LOWER_LIMIT.exec(bound)?.[1] ?? []);
  return limits.sort(compareVersions).at(-1);
}

export function allows(bounds: readonly string[], version: string): boolean {
  const [oldest = version, newest = version] = [oldestAllowed(bounds), newestAllowed(bounds)];
  return compareVersions(oldest, version) <= 0 && compareVersions(version, newest) <= 0;
}

const LOWER_LIMIT = /^\s*(?:>=?|==?)?\s*v?(\d+(?:\.\d+)*)/;

function upperLimit(bound: string): string | undefined {
  const [, operator, version] = /^\s*(<=?|==?)?\s*v?(\d+(?:\.\d+)*)(?![\w.])/.exec(bound) ?? [];
  if (!version || operator !== "<") return version;
  const parts = version.split(".").map(Number);
  const last = parts.findLastIndex((part) => part > 0);
  if (last < 0) return undefined;
  const below = [...parts.slice(0, last), (parts[last] ?? 1) - 1].join(".");
  return last < 2 ? `${below}.x` : below;
}
