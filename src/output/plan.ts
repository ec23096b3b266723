import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Encoding } from "../base/encoding.ts";
import type { GeneratedText } from "../syntax/header.ts";

/** What a command wants on disk. Generators return one, and only the writer acts on it. */
export interface Plan {
  /** An absolute folder. Paths are relative to it, and nothing outside it is touched. */
  root: string;
  /** One more folder that may be written to, from `root`. It may lie outside. */
  alsoIn?: string;
  files: readonly PlannedFile[];
  /** Absent where the plan is partial, as under `--select`, so that nothing may be removed. */
  sweep?: Sweep;
  /** Checks that can only warn, and so may run while the files are written. */
  lateCheck?(): Promise<Diagnostic[]>;
  verified?: VerifiedFiles;
}

/**
 * By path: the generated files that were found on disk as planned, and need not be read again. The comparison adds
 * to them. Their owner watches the disk, and removes each file that is touched.
 */
export type VerifiedFiles = Map<string, { file: GeneratedFile; real: string }>;

export type PlannedFile = GeneratedFile | SharedFile | DraftFile;

/** A file that dbtv-gen owns for as long as nobody edits it. The writer adds the header. */
export interface GeneratedFile extends GeneratedText {
  kind: "generated";
  path: string;
  /** Reported in place of the usual warning, if a person's version of the file is kept. */
  ifKept?: Diagnostic;
}

/** A file that people write in too. The text already holds their bytes, so it replaces what is there. */
export interface SharedFile {
  kind: "shared";
  path: string;
  /** Null removes the file, once nothing but dbtv-gen's own entries was left in it. */
  text: string | null;
  /** The file's present encoding is kept, so that a person's bytes are. UTF-8 by default. */
  encoding?: Encoding;
}

/** A file that is the person's once written. One that exists is replaced only under `--overwrite`. */
export interface DraftFile {
  kind: "draft";
  path: string;
  text: string;
  /** Reported in place of the usual warning, if the file that is there is kept. */
  ifKept?: Diagnostic;
}

/** Of these files, remove those that `command` generated, nobody edited, and the plan no longer holds. */
export interface Sweep {
  command: string;
  candidates: readonly string[];
  /** Whether a file stays all the same. `source` is the file that its header names. */
  spares?(path: string, source: string): boolean;
}

export type FileAction = "created" | "updated" | "unchanged" | "removed" | "kept";

export interface FileResult {
  path: string;
  action: FileAction;
}
