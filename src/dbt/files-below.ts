import { readdirSync } from "node:fs";
import { posix, resolve } from "node:path";
import { FOREIGN } from "./scan.ts";

export interface Listing {
  files: string[];
  /** The folder itself comes first. */
  folders: string[];
}

/**
 * The files in and below a folder, sorted, as paths from `root`. Hidden ones, `node_modules`, linked folders, and
 * other projects and environments are left out. Undefined where the folder cannot be read.
 */
export function filesBelow(root: string, folder: string): Listing | undefined {
  const listing: Listing = { files: [], folders: [folder] };
  for (const current of listing.folders) {
    const entries = entriesOf(resolve(root, current));
    if (!entries && current === folder) return undefined;
    if (current !== folder && entries?.some(({ name }) => FOREIGN.has(name))) continue;
    for (const entry of entries ?? []) {
      if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
      listing[entry.isDirectory() ? "folders" : "files"].push(posix.join(current, entry.name));
    }
  }
  listing.files.sort();
  return listing;
}

function entriesOf(path: string) {
  try {
    return readdirSync(path, { withFileTypes: true });
  } catch {
    return undefined;
  }
}
