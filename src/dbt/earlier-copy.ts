import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, posix, resolve } from "node:path";
import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import { decode } from "../base/encoding.ts";
import { leavesRoot, relativeTo } from "../base/paths.ts";
import { errorCode, reasonFor } from "../base/system-error.ts";
import { isMapping } from "../base/value.ts";
import { parseYaml } from "../syntax/yaml/document.ts";
import type { Commit } from "./git.ts";
import { isInside, PROJECT_FILE, type Project } from "./project.ts";
import { readBytes } from "./read-text.ts";

const NEEDED = /(\.(ya?ml|sql(\.(j2|jinja2?))?|py|csv)|(^|\/)(\.dbtignore|pyvenv\.cfg))$/i;

/** A project as a commit has it, in a temporary folder. Paths are relative to the project. */
export class EarlierCopy {
  readonly root: string;
  /** What kept the copy from being made. */
  readonly problems: Diagnostic[] = [];
  /** The files that git does not have, which are used as they are today. */
  readonly borrowed = new Set<string>();
  readonly #scratch = realpathSync(mkdtempSync(join(tmpdir(), "dbtv-gen-diff-")));
  readonly #tried = new Set<string>();

  /** `folder` is where the commit has the project. */
  constructor(
    private readonly commit: Commit,
    private readonly folder: string,
    private readonly today: Project,
  ) {
    // The copy is nested as deep as the project, so that an include with `..` stays inside the temporary folder.
    const depth = resolve(today.root).split(/[\\/]/).length + folder.split("/").length;
    this.root = join(this.#scratch, ..."_".repeat(depth));
  }

  /** Copies the project's own files, except those for which `isUnwanted` is true. */
  addProject(isUnwanted: (file: string, bytes: Buffer) => boolean): void {
    const start = this.folder === "." ? 0 : this.folder.length + 1;
    const files = this.commit.paths.filter((path) => isInside(path, [this.folder])).map((path) => path.slice(start));
    const needed = files.filter((file) => NEEDED.test(file) && file !== "profiles.yml");
    // Of a seed only the name counts.
    for (const seed of needed.filter((file) => /\.csv$/i.test(file))) this.#write(seed, Buffer.alloc(0));
    const texts = needed.filter((file) => !/\.csv$/i.test(file));
    const missing = this.#copy(texts, isUnwanted);
    for (const file of missing) this.#borrow(file);
  }

  /** Copies all files of some folders, such as those of the user's templates. */
  addFolders(folders: readonly string[]): void {
    const files = this.commit.paths.map((path) => posix.relative(this.folder, path));
    this.addIncluded(files.filter((file) => isInside(file, folders)));
  }

  /** Copies included files from anywhere, and says whether there was a new one among them. */
  addIncluded(files: readonly string[]): boolean {
    const fresh = files.filter((file) => !this.#tried.has(file));
    this.#copy(fresh.filter((file) => this.#holds(file)));
    return fresh.length > 0;
  }

  /** Fills in the included files that the commit lacks, and says whether any could be. */
  borrowMissing(files: readonly string[]): boolean {
    for (const file of files.filter((file) => !this.#holds(file)))
      this.borrowed.add(relativeTo(this.today.root, resolve(this.root, file)));
    const missing = files.filter((file) => this.#holds(file) && !existsSync(resolve(this.root, file)));
    return missing.filter((file) => this.#borrow(file)).length > 0;
  }

  remove(): void {
    rmSync(this.#scratch, { recursive: true, force: true });
  }

  /** An include with an absolute path leads out of the copy. */
  #holds(file: string): boolean {
    return !leavesRoot(relativeTo(this.#scratch, resolve(this.root, file)));
  }

  /** Returns the files that the commit lacks. */
  #copy(files: readonly string[], isUnwanted?: (file: string, bytes: Buffer) => boolean): string[] {
    const targets = new Map(files.map((file) => [file, this.commit.follow(posix.join(this.folder, file))]));
    const { value: contents, diagnostics } = this.commit.read([...targets.values()]);
    this.problems.push(...diagnostics);
    const missing: string[] = [];
    for (const [file, target] of targets) {
      this.#tried.add(file);
      const bytes = contents?.get(target);
      if (!bytes) missing.push(file);
      else if (!isUnwanted?.(file, bytes)) this.#write(file, bytes);
    }
    return missing;
  }

  #borrow(file: string): boolean {
    const bytes = this.borrowed.has(file) ? undefined : readBytes(this.today.root, file).value;
    if (!bytes) return false;
    this.borrowed.add(file);
    this.#write(file, bytes);
    return true;
  }

  #write(file: string, bytes: Buffer): void {
    if (!this.#holds(file) || this.problems.length > 0) return;
    const path = resolve(this.root, file);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytes);
    } catch (error) {
      if (!errorCode(error)) throw error;
      const message = `The earlier ${file} cannot be copied to the temporary folder: ${reasonFor(error)}.`;
      this.problems.push(diagnostic("write-failed", message, undefined, "Set TMPDIR to a folder with free space."));
    }
  }
}

/** Where a commit has a project: in today's folder, else in one of the same project name that is gone since. */
export function folderAt(commit: Commit, today: Project): string | undefined {
  const folders = commit.paths.filter((path) => posix.basename(path) === PROJECT_FILE).map(posix.dirname);
  if (folders.includes(commit.folder)) return commit.folder;
  const top = resolve(realpathSync(today.root), posix.relative(`/${commit.folder}`, "/"));
  return folders.find((folder) => {
    const file = posix.join(folder, PROJECT_FILE);
    const bytes = existsSync(join(top, file)) ? undefined : commit.read([file]).value?.get(file);
    const settings = bytes && parseYaml(new SourceText(file, decode(bytes).text), { lenient: true }).value?.data;
    return isMapping(settings) && settings.name === today.settings.name;
  });
}
