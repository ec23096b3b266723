import { accessSync, constants, type Dirent, lstatSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { leavesRoot, relativeTo } from "../base/paths.ts";
import { errorCode, reasonFor } from "../base/system-error.ts";

export interface Target {
  /** Where a write would really land, links followed. */
  real: string;
  /** What is at the path itself, so a link to a file is a link. */
  found: "nothing" | "file" | "link" | "other";
}

type FolderItem = Pick<Dirent, "isFile" | "isSymbolicLink">;

/** Keeps the writer inside its folders, whatever `..` and links say. */
export class Bounds {
  readonly #roots: string[];
  readonly #folders = new Map<string, string | undefined>();
  readonly #listings = new Map<string, Map<string, Dirent> | undefined>();
  readonly #obstacles = new Map<string, string | undefined>();

  constructor(
    private readonly root: string,
    alsoIn?: string,
  ) {
    this.#roots = (alsoIn === undefined ? [root] : [root, resolve(root, alsoIn)]).map(realPath);
  }

  /** Undefined where the path leads outside. */
  target(path: string): Target | undefined {
    const slash = path.lastIndexOf("/");
    const folder = this.#realFolder(path.slice(0, slash + 1));
    if (folder === undefined) return undefined;
    const name = path.slice(slash + 1);
    const file = folder.endsWith(sep) ? folder + name : folder + sep + name;
    const found = kindOf(this.#entry(folder, name, file));
    const real = found === "link" ? this.#within(realPath(file)) : file;
    return real === undefined ? undefined : { real, found };
  }

  /** Why no file can be made in a folder, found before anything is written. */
  obstacleIn(folder: string): string | undefined {
    if (!this.#obstacles.has(folder)) this.#obstacles.set(folder, obstacleIn(folder));
    return this.#obstacles.get(folder);
  }

  /**
   * Lists each folder once, which is faster than an `lstat` of each file. Some file systems ignore letter case and
   * Unicode normalization, so a name that may match in that way still gets its `lstat`.
   */
  #entry(folder: string, name: string, file: string): FolderItem | undefined {
    if (!this.#listings.has(folder)) this.#listings.set(folder, listing(folder));
    const entries = this.#listings.get(folder);
    const entry = entries?.get(name.toLowerCase());
    const isCertain = entry ? entry.name === name : entries !== undefined && !/[^\w.-]/.test(name);
    return isCertain ? entry : lstatOrNothing(file);
  }

  #realFolder(folder: string): string | undefined {
    if (!this.#folders.has(folder)) this.#folders.set(folder, this.#within(realPath(resolve(this.root, folder))));
    return this.#folders.get(folder);
  }

  #within(real: string): string | undefined {
    return this.#roots.every((root) => leavesRoot(relativeTo(root, real))) ? undefined : real;
  }
}

function listing(folder: string): Map<string, Dirent> | undefined {
  try {
    return new Map(readdirSync(folder, { withFileTypes: true }).map((entry) => [entry.name.toLowerCase(), entry]));
  } catch (error) {
    return errorCode(error) === "ENOENT" ? new Map() : undefined;
  }
}

function kindOf(entry: FolderItem | undefined): Target["found"] {
  if (!entry) return "nothing";
  if (entry.isSymbolicLink()) return "link";
  return entry.isFile() ? "file" : "other";
}

function lstatOrNothing(path: string) {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Like `realpath`, for a path whose last parts need not exist yet. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

function obstacleIn(folder: string): string | undefined {
  try {
    accessSync(`${folder}/.`, constants.W_OK);
    return undefined;
  } catch (error) {
    return errorCode(error) === "ENOENT" && dirname(folder) !== folder ? obstacleIn(dirname(folder)) : reasonFor(error);
  }
}
