import * as fs from "node:fs";
import { convertPathToPattern, globbySync } from "globby";
import { relativeTo } from "../base/paths.ts";
import { isInside, PROJECT_FILE } from "./project.ts";

/** A file that marks its folder as somebody else's: a Python environment, or another dbt project. */
export const FOREIGN = new Set(["pyvenv.cfg", "conda-meta", PROJECT_FILE]);

export interface Scan {
  files: string[];
  /** Every folder that was looked into, as an absolute path. */
  folders: string[];
}

/**
 * Lists the SQL, Python, CSV and YAML files below a folder, but for hidden ones and those in `skipped`. A folder that
 * cannot be read, such as a database's volume, is passed over unless it is in `needed`.
 */
export function scanFolder(
  root: string,
  skipped: readonly string[] = [],
  needed: readonly string[] = ["."],
  withJinjaFiles = false,
): Scan {
  const folders: string[] = [];
  // Pruned while walking: a Python environment may hold more files than the rest of the project.
  const readdirSync = (folder: string) => {
    const path = relativeTo(root, folder);
    const entries = entriesOf(folder, isInside(path, needed));
    if (path !== "." && entries.some(({ name }) => FOREIGN.has(name))) return [];
    folders.push(folder);
    return entries.filter(({ name }) => !name.startsWith(".") && name !== "node_modules");
  };
  const endings = `sql,py,csv,yml,yaml${withJinjaFiles ? ",sql.j2,sql.jinja,sql.jinja2" : ""}`;
  const found = globbySync(`**/*.{${endings}}`, {
    cwd: root,
    ignore: skipped.filter((folder) => folder !== ".").map((folder) => `${convertPathToPattern(folder)}/**`),
    caseSensitiveMatch: false,
    expandDirectories: false,
    followSymbolicLinks: false,
    // A linked file counts as no file unless links are followed, which dbt does for files but not for folders.
    onlyFiles: false,
    markDirectories: true,
    fs: { readdirSync: readdirSync as unknown as typeof fs.readdirSync },
  });
  return { files: found.filter((path) => !path.endsWith("/")).sort(), folders };
}

function entriesOf(folder: string, needed: boolean): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (needed) throw error;
    return [];
  }
}
