import { closeSync, openSync, readSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { decode } from "../base/encoding.ts";

/** When a file was last written, in milliseconds. Undefined where there is no such file. */
export function modifiedAt(root: string, file: string): number | undefined {
  try {
    const stats = statSync(resolve(root, file), { throwIfNoEntry: false });
    return stats?.isFile() ? stats.mtimeMs : undefined;
  } catch {
    return undefined;
  }
}

/** The start of one of dbt's artifacts, which holds its metadata. A whole manifest can have hundreds of megabytes. */
export function artifactMetadata(root: string, file: string): string {
  return readStart(root, file, 16 * 1024);
}

/** The start of a file that may be too large to read whole. Empty where it cannot be read. */
export function readStart(root: string, file: string, bytes: number): string {
  if (modifiedAt(root, file) === undefined) return "";
  let descriptor: number | undefined;
  try {
    descriptor = openSync(resolve(root, file), "r");
    const buffer = Buffer.alloc(bytes);
    return decode(buffer.subarray(0, readSync(descriptor, buffer))).text;
  } catch {
    return "";
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
