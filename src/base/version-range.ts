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

function upperLimit(bound: string): string | undefined {
  const [, operator, version] = /^\s*(<=?|==?)?\s*v?(\d+(?:\.\d+)*)(?![\w.])/.exec(bound) ?? [];
  if (!version || operator !== "<") return version;
  const parts = version.split(".").map(Number);
  const last = parts.findLastIndex((part) => part > 0);
  if (last < 0) return undefined;
  const below = [...parts.slice(0, last), (parts[last] ?? 1) - 1].join(".");
  return last < 2 ? `${below}.x` : below;
}
