import { type Dirent, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { isInside, PROJECT_FILE } from "./project.ts";

/** A file that marks its folder as somebody else's: a Python environment, or another dbt project. */
const FOREIGN = new Set(["pyvenv.cfg", "conda-meta", PROJECT_FILE]);

export interface Listing {
  /** Sorted, as paths from the root. */
  files: string[];
  /** Every folder that was looked into. The one that was asked for comes first. */
  folders: string[];
}

/** The files in and below a folder. Undefined where it cannot be read. */
export function filesBelow(root: string, folder: string): Listing | undefined {
  const listing = walk(folder, (path) => entriesOf(resolve(root, path)));
  return listing.folders.length > 0 ? listing : undefined;
}

/**
 * A project's SQL, Python, CSV and YAML files outside `skipped`, and its folders as absolute paths. A folder that cannot
 * be read, such as a database's volume, is skipped unless it is in `needed`.
 */
export function scanFolder(
  root: string,
  skipped: readonly string[],
  needed: readonly string[],
  withJinjaFiles: boolean,
): Listing {
  const skippedIds = new Set(skipped.filter((path) => path !== ".").map((path) => path.toLowerCase()));
  const { files, folders } = walk(".", (path) =>
    skippedIds.has(path.toLowerCase()) ? undefined : entriesOf(resolve(root, path), isInside(path, needed)),
  );
  const isWanted = (path: string) =>
    /\.(sql|py|csv|ya?ml)$/i.test(path) || (withJinjaFiles && /\.sql\.(j2|jinja2?)$/i.test(path));
  return { files: files.filter(isWanted), folders: folders.map((path) => resolve(root, path)) };
}

/** Leaves out what is hidden, `node_modules`, and other projects and environments. Like dbt, it follows no linked folder. */
function walk(start: string, read: (folder: string) => Dirent[] | undefined): Listing {
  const listing: Listing = { files: [], folders: [] };
  const waiting = [start];
  for (const folder of waiting) {
    const entries = read(folder);
    if (!entries || (folder !== start && entries.some(({ name }) => FOREIGN.has(name)))) continue;
    listing.folders.push(folder);
    const prefix = folder === "." ? "" : `${folder}/`;
    for (const entry of entries) {
      if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
      (entry.isDirectory() ? waiting : listing.files).push(prefix + entry.name);
    }
  }
  listing.files.sort();
  return listing;
}

function entriesOf(folder: string, isNeeded = false): Dirent[] | undefined {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (isNeeded) throw error;
    return undefined;
  }
}
