import { dirname, posix } from "node:path";
import { groupBy } from "../base/collections.ts";
import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { DecodedText, Encoding } from "../base/encoding.ts";
import { withProgress } from "../base/progress.ts";
import { holdsExactly, readText } from "../dbt/read-text.ts";
import { readHeader, withHeader, withPlainLineEndings } from "../syntax/header.ts";
import { Bounds } from "./bounds.ts";
import type { FileAction, FileResult, GeneratedFile, Plan, PlannedFile, Sweep } from "./plan.ts";

/** What applying a plan does to one file. */
export interface FileChange extends FileResult {
  /** The absolute path, links followed. */
  real: string;
  /** Both are left out for a file that stays as planned. */
  before?: string;
  after?: string;
  encoding?: Encoding;
}

export interface DiskComparison {
  changes: FileChange[];
  diagnostics: Diagnostic[];
}

/** Compares a plan with the disk, and decides for each file whose it is. It writes nothing. */
export function compare(plan: Plan, overwrite: boolean): DiskComparison {
  const comparer = new Comparer(plan, overwrite);
  // Removals come first. On a case-insensitive file system, removing Hub.sql later would remove the new hub.sql.
  if (plan.sweep) comparer.sweep(plan.sweep);
  for (const file of withProgress("Comparing files", plan.files)) comparer.planned(file);
  comparer.checkLinks();
  comparer.checkFolders();
  return comparer;
}

export function isWrite({ action }: FileResult): boolean {
  return action === "created" || action === "updated" || action === "removed";
}

class Comparer implements DiskComparison {
  readonly changes: FileChange[] = [];
  readonly diagnostics: Diagnostic[] = [];
  readonly #bounds: Bounds;
  readonly #removed = new Set<string>();
  readonly #links = new Set<string>();

  constructor(
    private readonly plan: Plan,
    private readonly overwrite: boolean,
  ) {
    this.#bounds = new Bounds(plan.root, plan.alsoIn);
  }

  planned(file: PlannedFile): void {
    const { path } = file;
    const verified = this.plan.verified?.get(path);
    if (verified && isSame(verified.file, file) && this.#removed.size === 0) {
      this.changes.push({ path, action: "unchanged", real: verified.real });
      return;
    }
    const target = this.#bounds.target(path);
    if (!target) {
      this.diagnostics.push(outsideProject(path));
      return;
    }
    if (target.found === "link") this.#links.add(path);
    const after = (file.kind === "generated" ? withHeader(file) : file.text) ?? undefined;
    const found = this.#removed.has(path.toLowerCase()) ? "nothing" : target.found;
    if (found === "file" && after !== undefined && holdsExactly(target.real, after)) {
      this.changes.push({ path, action: "unchanged", real: target.real });
      if (file.kind === "generated") this.plan.verified?.set(path, { file, real: target.real });
      return;
    }
    this.plan.verified?.delete(path);
    const present = found === "nothing" ? undefined : readText(this.plan.root, path);
    this.diagnostics.push(...(present?.diagnostics ?? []));
    if (after === undefined && !present?.value) return;
    const action = this.#actionFor(file, present?.value, after);
    const texts = action === "unchanged" ? {} : { before: present?.value?.text, after };
    const encoding = file.kind === "shared" ? file.encoding : undefined;
    this.changes.push({ path, action, real: target.real, ...texts, encoding });
  }

  #actionFor(file: PlannedFile, present: DecodedText | undefined, after: string | undefined): FileAction {
    if (after === undefined) return "removed";
    if (!present) return "created";
    if (file.kind === "shared") return present.text === after ? "unchanged" : "updated";
    // dbt reads nothing but plain UTF-8, so a file that was saved in another encoding is written again.
    const same = present.text === after || withPlainLineEndings(present.text) === withPlainLineEndings(after);
    if (same) return present.encoding === "utf-8" ? "unchanged" : "updated";
    const header = file.kind === "generated" ? readHeader(present.text) : undefined;
    if (this.overwrite || header?.intact) return "updated";
    this.diagnostics.push(keptFile(file, header !== undefined));
    return "kept";
  }

  sweep({ command, candidates, spares }: Sweep): void {
    const planned = new Set(this.plan.files.map(({ path }) => path));
    for (const path of candidates.filter((candidate) => !planned.has(candidate))) {
      const before = readText(this.plan.root, path).value?.text;
      const header = before === undefined ? undefined : readHeader(before);
      if (header?.command !== command || spares?.(path, header.source)) continue;
      const target = this.#bounds.target(path);
      // dbtv-gen makes no symbolic links, so this one is a person's. The file behind it is checked by its own path.
      if (!target || target.found === "link") continue;
      this.changes.push({ path, action: header.intact ? "removed" : "kept", real: target.real, before });
      if (header.intact) this.#removed.add(path.toLowerCase());
      else this.diagnostics.push(orphanedFile(path));
    }
  }

  /** Through a link, one file of the plan could be written over another. */
  checkLinks(): void {
    if (this.#links.size === 0) return;
    for (const group of groupBy(this.changes, ({ real }) => real).values()) {
      const link = group.find(({ path }) => this.#links.has(path));
      const other = group.find((change) => change !== link);
      if (!link || !other) continue;
      const message = `${link.path} is a link to the same file as ${other.path}, so one would replace the other.`;
      this.diagnostics.push(diagnostic("duplicate-file", message, { file: link.path }, "Delete the link."));
    }
  }

  checkFolders(): void {
    const reported = new Set<string>();
    for (const { path, real } of this.changes.filter(isWrite)) {
      const folder = dirname(real);
      const obstacle = this.#bounds.obstacleIn(folder);
      if (!obstacle || reported.has(folder)) continue;
      reported.add(folder);
      const message = `Nothing can be written in the folder ${posix.dirname(path)}: ${obstacle}.`;
      const hint = "Make it a folder that you may write to, and run again.";
      this.diagnostics.push(diagnostic("write-failed", message, { file: path }, hint));
    }
  }
}

function outsideProject(path: string): Diagnostic {
  const message = `${path} is outside the folder that this command writes to, or a symbolic link points outside it.`;
  return diagnostic("outside-project", message, { file: path }, "Choose another folder, or replace the link.");
}

function isSame(known: GeneratedFile, file: PlannedFile): boolean {
  return file.kind === "generated" && file.source === known.source && file.text === known.text;
}

function keptFile(file: PlannedFile, edited: boolean): Diagnostic {
  if (file.kind !== "shared" && file.ifKept) return file.ifKept;
  const location = { file: file.path, line: 1, column: 1 };
  if (edited && file.kind === "generated") {
    const message = `${file.path} was edited after it was generated, so it is kept and not updated.`;
    return diagnostic(
      "edited-file",
      message,
      location,
      `Make the change in ${file.source}, then run with --overwrite.`,
    );
  }
  const why = file.kind === "draft" ? "exists already" : "was not generated by dbtv-gen";
  const hint = "To replace it, run with --overwrite.";
  return diagnostic("hand-written-file", `${file.path} ${why}, so it is kept.`, location, hint);
}

function orphanedFile(path: string): Diagnostic {
  const message = `${path} is no longer generated, but it was edited, so it is kept.`;
  const hint = "Delete the file, or delete its header line to make it yours.";
  return diagnostic("orphaned-file", message, { file: path, line: 1, column: 1 }, hint);
}
