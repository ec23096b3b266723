import { readFileSync } from "node:fs";

/** Reads a file that ships with dbtv-gen. This module lies one folder below the package's root, bundled or not. */
export function readAsset(path: string): string {
  return readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
}
