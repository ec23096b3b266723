import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Environment } from "../dbt/project.ts";
import type { FileResult } from "../output/plan.ts";

/** All that a command sees of the process, so that tests can run it in theirs. */
export interface Host {
  cwd: string;
  env: Environment;
  stdout: Stream;
  stderr: Stream;
  /** Called once the command's code is loaded, before it runs. */
  onLoaded?(): void;
  /** Ends a command that would run on, such as `--watch`. */
  signal?: AbortSignal;
}

interface Stream {
  write(text: string): unknown;
  isTTY?: boolean;
}

/** The flags that several commands share. A command with flags of its own extends this. */
export interface Flags {
  projectPath?: string;
  json?: boolean;
  strict?: boolean;
  package?: string;
  select?: string[];
  targetFolder?: string;
  overwrite?: boolean;
  dryRun?: boolean;
  check?: boolean;
}

/** What a command has to say. `report` prints it, as text or JSON, and derives the exit code. */
export interface Outcome {
  diagnostics: Diagnostic[];
  files?: FileResult[];
  /** For standard output, unless `--json` is given. */
  text?: string;
  /** Further keys of the JSON document. */
  data?: Record<string, unknown>;
  /** Exit with 1 although no diagnostic asks for it. */
  failed?: boolean;
}
