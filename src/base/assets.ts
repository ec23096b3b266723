// The paths below hold for the source (src/base/) and for the bundle (dist/lib/) alike.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const load = createRequire(import.meta.url);

/** Reads a file that ships with dbtv-gen, by its path from the package's root. */
export function readAsset(path: string): string {
  return readFileSync(assetPath(path), "utf8");
}

/** Reads a file that the build has made. */
export function readBuilt(path: string): string {
  return readFileSync(new URL(`../generated/assets/${path}`, import.meta.url), "utf8");
}

/** Loads a CommonJS module that the build has made. */
export function loadBuilt(path: string): unknown {
  return load(`../generated/assets/${path}`);
}

/** The absolute path of a file that ships with dbtv-gen. */
export function assetPath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}
