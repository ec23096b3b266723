import { type FSWatcher, lstatSync, realpathSync, statSync, watch } from "node:fs";
import { dirname, join } from "node:path";
import { readHeader } from "../syntax/header.ts";
import { SQL_FILE } from "./project.ts";
import { readText } from "./read-text.ts";

/** An editor saves in several steps; this long a silence means that it is done. */
const SETTLE_MS = 15;

/**
 * Tells when a project's YAML or hand-written SQL has changed. It watches folders, not files: many editors save by replacing the file,
 * and a new config must be noticed too.
 */
export class Watcher {
  readonly #watchers = new Map<string, FSWatcher>();
  #files = new Set<string>();
  #whole = new Set<string>();
  #changed = new Set<string>();
  #touched = new Set<string>();
  #hasSettled = false;
  #timer: NodeJS.Timeout | undefined;
  #wake: (() => void) | undefined;

  /** In the folders of `whole`, any file counts. Returns whether a folder is new to it, so that a change there may have been missed. */
  follow(folders: readonly string[], files: readonly string[], whole: readonly string[] = []): boolean {
    this.#whole = new Set(whole);
    this.#files = new Set([...files, ...files.flatMap(linkedTo)]);
    const fresh = [...new Set([...folders, ...whole, ...[...this.#files].map(dirname)])].filter(
      (folder) => !this.#watchers.has(folder),
    );
    return fresh.filter((folder) => this.#add(folder)).length > 0;
  }

  /** The absolute paths that have changed since the last call. Where there is none yet, it waits for one. */
  async changed(signal?: AbortSignal): Promise<string[]> {
    if (!this.#hasSettled && !signal?.aborted) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        signal?.addEventListener("abort", this.#wake);
      });
    }
    if (this.#wake) signal?.removeEventListener("abort", this.#wake);
    const paths = [...this.#changed];
    this.#changed.clear();
    this.#hasSettled = false;
    return paths;
  }

  /** Tells of an absolute path whether it is watched, and nothing has happened to it since the last call. */
  untouched(): (path: string) => boolean {
    const touched = this.#touched;
    this.#touched = new Set();
    return (path) => !touched.has(path) && this.#watchers.has(dirname(path));
  }

  close(): void {
    clearTimeout(this.#timer);
    for (const folder of this.#watchers.keys()) this.#drop(folder);
  }

  #add(folder: string): boolean {
    try {
      const watcher = watch(folder, (event, name) => this.#notice(folder, event, name ?? ""));
      this.#watchers.set(
        folder,
        watcher.on("error", () => this.#drop(folder)),
      );
      return true;
    } catch {
      // The folder of a missing include need not exist. Its parent tells when it does.
      return false;
    }
  }

  #drop(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }

  #notice(folder: string, event: string, name: string): void {
    const path = join(folder, name);
    this.#touched.add(path);
    const movedFolder = event === "rename" && !/^\.|\.sql$/.test(name) && (this.#watchers.has(path) || isFolder(path));
    if (movedFolder) this.#dropBelow(path);
    const isOwn = this.#whole.has(folder) && !name.startsWith(".");
    const isInput = /\.(ya?ml|mustache)$|^\.(dbtignore|env)$/i.test(name) || this.#files.has(path);
    if (!movedFolder && !isOwn && !isInput && !isHandWrittenSql(folder, name)) return;
    this.#changed.add(path);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#hasSettled = true;
      this.#wake?.();
    }, SETTLE_MS);
  }

  /** A folder that is removed and made again, as by a checkout, needs a new watcher. */
  #dropBelow(path: string): void {
    for (const folder of this.#watchers.keys()) if (join(folder, "/").startsWith(join(path, "/"))) this.#drop(folder);
  }
}

/** The files that a run writes must not start another. */
function isHandWrittenSql(folder: string, name: string): boolean {
  const text = SQL_FILE.test(name) ? readText(folder, name).value?.text : undefined;
  return Boolean(text) && !readHeader(text ?? "");
}

function linkedTo(path: string): string[] {
  try {
    return lstatSync(path).isSymbolicLink() ? [realpathSync(path)] : [];
  } catch {
    return [];
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
