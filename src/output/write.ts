import { chmodSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import { encode } from "../base/encoding.ts";
import { withProgress } from "../base/progress.ts";
import { errorCode, reasonFor } from "../base/system-error.ts";
import { type FileChange, isWrite } from "./compare.ts";
import { OWN_FOLDER } from "./own-folder.ts";
import { whenReleased } from "./when-released.ts";

/** dbt ignores a file whose name starts with a dot. */
const SCRATCH = /^\.dbtv-gen-(\d+)\.tmp$/;

export interface Written {
  /** The changes that hold now: all of them, unless one failed. */
  done: FileChange[];
  diagnostics: Diagnostic[];
}

/**
 * Applies changes. Each file is written under another name and then renamed, so it is never seen half-written.
 * `prepared` holds the folders that earlier batches of the same run have written to.
 */
export function write(changes: readonly FileChange[], prepared = new Set<string>()): Written {
  const done: FileChange[] = [];
  for (const change of withProgress("Writing files", changes)) {
    try {
      if (isWrite(change)) apply(change, prepared);
      done.push(change);
    } catch (error) {
      if (!errorCode(error)) throw error;
      const message = `${change.path} cannot be ${change.action}: ${reasonFor(error)}.`;
      const hint = "Fix that and run again. No file is half-written.";
      return { done, diagnostics: [diagnostic("write-failed", message, { file: change.path }, hint)] };
    }
  }
  return { done, diagnostics: [] };
}

function apply({ action, real, after = "", encoding }: FileChange, prepared: Set<string>): void {
  const folder = dirname(real);
  if (action === "removed") {
    whenReleased(() => rmSync(real, { force: true }));
    removeIfEmpty(folder);
    return;
  }
  if (!prepared.has(folder)) prepare(folder);
  prepared.add(folder);
  const scratch = join(folder, `.dbtv-gen-${process.pid}.tmp`);
  try {
    writeFileSync(scratch, encoding ? encode(after, encoding) : after, { encoding: "utf8", flag: "wx" });
    if (action === "updated") chmodSync(scratch, statSync(real).mode);
    whenReleased(() => renameSync(scratch, real));
  } catch (error) {
    rmSync(scratch, { force: true });
    throw error;
  }
}

/** Any other folder may be a person's. */
function removeIfEmpty(folder: string): void {
  if (basename(folder) === OWN_FOLDER && readdirSync(folder).length === 0) rmdirSync(folder);
}

/** Makes the folder, and clears away what a killed run left in it. */
function prepare(folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder)) {
    const owner = Number(SCRATCH.exec(name)?.[1]);
    if (owner && (owner === process.pid || !isRunning(owner))) rmSync(join(folder, name), { force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}
