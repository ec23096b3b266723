import { spawnSync } from "node:child_process";
import { join, posix } from "node:path";
import { type Diagnostic, diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import { leavesRoot } from "../base/paths.ts";
import { errorCode, reasonFor } from "../base/system-error.ts";
import type { Environment } from "./project.ts";

const LINK_MODE = "120000";
const MOST_LINKS = 40;

interface TreeItem {
  id: string;
  isLink: boolean;
}

/** One commit's files, read from git's objects: the work tree, the index and `.gitattributes` play no part. */
export class Commit {
  private constructor(
    private readonly git: Git,
    /** The path, in the repository, of the folder in which it was opened. */
    readonly folder: string,
    private readonly entries: ReadonlyMap<string, TreeItem>,
  ) {}

  static open(cwd: string, ref: string, env: Environment): Result<Commit> {
    const git = gitIn(cwd, env);
    const prefix = git(["rev-parse", "--show-prefix"]);
    if (!prefix.value) return { diagnostics: prefix.diagnostics };
    const id = commitId(git, ref);
    if (!id) return { diagnostics: [unknownRef(git, ref)] };
    const { value: listing, diagnostics } = git(["ls-tree", "-r", "-z", "--full-tree", id]);
    const folder = prefix.value.toString().replace(/\/?\n$/, "") || ".";
    return { value: listing && new Commit(git, folder, entriesIn(listing.toString())), diagnostics };
  }

  /** Every file and link, from the top of the repository. */
  get paths(): string[] {
    return [...this.entries.keys()];
  }

  /** The id of the newest commit, up to `HEAD`, that changed a file of the folder in which this was opened. */
  lastChangeOf(file: string): string | undefined {
    const args = ["--literal-pathspecs", "log", "--max-count=1", "--format=%H", "HEAD", "--", file];
    return this.git(args).value?.toString().trim() || undefined;
  }

  /** Where a path leads once its links are followed, which may be out of the repository. */
  follow(path: string): string {
    let current = path;
    for (let links = 0; links < MOST_LINKS && !leavesRoot(current); links++) {
      const link = this.#firstLinkIn(current);
      if (link === undefined) break;
      const target = this.read([link]).value?.get(link)?.toString() ?? "";
      const from = posix.isAbsolute(target) ? "/" : posix.dirname(link);
      current = posix.join(from, target, current.slice(link.length));
    }
    return current;
  }

  /** The contents of those of these files that the commit has. Links are not followed. */
  read(paths: readonly string[]): Result<Map<string, Buffer>> {
    const held = paths.filter((path) => this.entries.has(path));
    const ids = held.map((path) => `${this.entries.get(path)?.id}\n`);
    const { value: output, diagnostics } = this.git(["cat-file", "--batch", "--buffer"], ids.join(""));
    if (!output) return { diagnostics };
    const contents = new Map<string, Buffer>();
    let offset = 0;
    for (const path of held) {
      const start = output.indexOf("\n", offset) + 1;
      const size = Number(/ blob (\d+)\n$/.exec(output.toString("latin1", offset, start))?.[1]);
      if (Number.isNaN(size)) return { diagnostics: [failure(`it lacks the contents of ${path}`, "Run git fetch.")] };
      contents.set(path, output.subarray(start, start + size));
      offset = start + size + 1;
    }
    return { value: contents, diagnostics };
  }

  #firstLinkIn(path: string): string | undefined {
    let start = "";
    for (const step of path.split("/")) {
      start = start ? `${start}/${step}` : step;
      if (this.entries.get(start)?.isLink) return start;
    }
    return undefined;
  }
}

/** The id of the commit that is checked out, if there is one. */
export function headId(cwd: string, env: Environment): string | undefined {
  return gitIn(cwd, env)(["rev-parse", "--verify", "--quiet", "HEAD"]).value?.toString().trim();
}

/** The files of git's own that change when `HEAD` moves, as absolute paths. */
export function headFiles(cwd: string, env: Environment): string[] {
  const folder = gitIn(cwd, env)(["rev-parse", "--absolute-git-dir"]).value?.toString().trim();
  return folder ? [join(folder, "HEAD"), join(folder, "logs", "HEAD")] : [];
}

type Git = (args: readonly string[], input?: string) => Result<Buffer>;

function gitIn(cwd: string, given: Environment): Git {
  // A hook sets GIT_DIR alone, with which git takes the project's folder for the top of the repository.
  const env = { ...given, LC_ALL: "C", GIT_DIR: given.GIT_WORK_TREE && given.GIT_DIR };
  return (args, input) => {
    const { error, status, stdout, stderr } = spawnSync("git", args, { cwd, env, input, maxBuffer: Infinity });
    if (errorCode(error) === "ENOENT") return { diagnostics: [failure("it is not installed", "Put git on the PATH.")] };
    if (error) return { diagnostics: [failure(reasonFor(error))] };
    if (status === 0) return { value: stdout, diagnostics: [] };
    const [reason = "", ...advice] = stderr.toString().trim().split("\n");
    if (!reason.includes("not a git repository"))
      return { diagnostics: [failure(reason.replace(/^fatal: |\.$/g, ""), advice.join("\n"))] };
    const message = "The project is not in a git repository, so there is no earlier version to compare with.";
    const hint = "Run git init, and commit the project as it is loaded in the warehouse.";
    return { diagnostics: [diagnostic("no-repository", message, undefined, hint)] };
  };
}

function failure(reason: string, hint?: string): Diagnostic {
  return diagnostic("git-failed", `git cannot read the earlier version: ${reason}.`, undefined, hint);
}

/** Takes two steps, since a ref such as `:/message` would swallow the suffix. */
function commitId(git: Git, ref: string): string | undefined {
  const parse = (name: string) => git(["rev-parse", "--verify", "--quiet", name]).value?.toString().trim();
  const id = /^[-^]|\0/.test(ref) ? undefined : parse(ref);
  return id && parse(`${id}^{commit}`);
}

function unknownRef(git: Git, ref: string): Diagnostic {
  const message = `${ref || "An empty string"} is not a branch, tag or commit of this repository.`;
  return diagnostic("unknown-ref", message, undefined, adviceOn(git, ref));
}

function adviceOn(git: Git, ref: string): string {
  const answer = (...args: string[]) => git(args).value?.toString().trim();
  if (!answer("rev-list", "--all", "--max-count=1"))
    return "It has no commits yet. Commit the project as it is loaded in the warehouse.";
  if (ref.includes(".."))
    return 'Name one commit, not a range. For the start of a branch: dbtv-gen diff "$(git merge-base main HEAD)"';
  if (commitId(git, `origin/${ref}`)) return `Did you mean origin/${ref}?`;
  return answer("rev-parse", "--is-shallow-repository") === "true"
    ? "This is a shallow clone. Fetch the ref first; with actions/checkout, set fetch-depth: 0."
    : "git branch --all and git tag list the names. A remote branch may need git fetch first.";
}

/** Submodules are left out: their files are another repository's. */
function entriesIn(listing: string): Map<string, TreeItem> {
  const entries = new Map<string, TreeItem>();
  for (const line of listing.split("\0")) {
    const [, mode, id, path] = /^(\d+) blob (\w+)\t(.*)$/s.exec(line) ?? [];
    if (id && path) entries.set(path, { id, isLink: mode === LINK_MODE });
  }
  return entries;
}
