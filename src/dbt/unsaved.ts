import { AsyncLocalStorage } from "node:async_hooks";

const unsaved = new AsyncLocalStorage<ReadonlyMap<string, Buffer>>();

/** While `work` runs, it reads these bytes in place of the files at their absolute paths. Other work reads the disk. */
export function withUnsaved<T>(files: ReadonlyMap<string, Buffer>, work: () => T): T {
  return unsaved.run(files, work);
}

export function unsavedBytes(path: string): Buffer | undefined {
  return unsaved.getStore()?.get(path);
}
