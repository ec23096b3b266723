import nodePath, { posix } from "node:path";

/** A path as a person typed it, in the one form that dbtv-gen uses: `/` between parts, none at the end. */
export function tidyPath(typed: string): string {
  // Normalizing would drop one of the two slashes that start a Windows network path.
  const network = /^[\\/]{2}[^\\/]/.test(typed) ? "/" : "";
  return network + posix.normalize(typed.replaceAll("\\", "/")).replace(/(?<=.)\/$/, "");
}

/** A path that is absolute or starts at `root`, as a tidy one relative to `root`. `system` is there for tests. */
export function relativeTo(root: string, typed: string, system = nodePath): string {
  return tidyPath(system.relative(root, system.resolve(root, tidyPath(typed))));
}

/** Whether a tidy relative path leaves the folder that it is relative to. On Windows it may be on another drive. */
export function leavesRoot(path: string): boolean {
  return path === ".." || path.startsWith("../") || /^(\/|[A-Za-z]:\/)/.test(path);
}
