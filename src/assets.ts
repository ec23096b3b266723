import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The absolute path of a file that ships with dbtv-gen. This module lies one folder below the package's root, bundled or not. */
export function assetPath(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

export function readAsset(path: string): string {
  return readFileSync(assetPath(path), "utf8");
}
