// The project as it is on disk, and as it would be with some files changed.

import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Diagnostic, Result } from "../../../base/diagnostics/diagnostic.ts";
import { type Encoding, encode } from "../../../base/encoding.ts";
import { relativeTo } from "../../../base/paths.ts";
import type { ModelChange } from "../../../changes/change.ts";
import type { Comparison } from "../../../changes/compare.ts";
import { type Earlier, openEarlier } from "../../../changes/earlier.ts";
import type { Coverage } from "../../../changes/migrations/coverage.ts";
import type { Migration } from "../../../changes/migrations/history.ts";
import { sqlModelsOf } from "../../../changes/reach.ts";
import { catalogPath } from "../../../dbt/catalog.ts";
import { headFiles, headId } from "../../../dbt/git.ts";
import { loadProject, type ProjectRequest } from "../../../dbt/load-project.ts";
import { packagesAfterDeps } from "../../../dbt/packages.ts";
import type { Project } from "../../../dbt/project.ts";
import { readText } from "../../../dbt/read-text.ts";
import { runResultsPath } from "../../../dbt/run-results.ts";
import { filesBelow } from "../../../dbt/scan.ts";
import { withUnsaved } from "../../../dbt/unsaved.ts";
import { Watcher } from "../../../dbt/watcher.ts";
import { configsOf, type Loaded, loadVault, wholeVault } from "../../../load/load.ts";
import { Reuse } from "../../../load/reuse.ts";
import { readSources } from "../../../load/sources/read.ts";
import type { Workspace } from "../../../load/workspace.ts";
import type { Plan, PlannedFile } from "../../../output/plan.ts";
import type { Vault } from "../../../vault/vault.ts";
import type { Verdict } from "./protocol.ts";

/** What the editor has other commands do. No command imports another, so the command line supplies these. */
export interface OtherCommands {
  validate(loaded: Loaded): Promise<Diagnostic[]>;
  judge(changes: readonly ModelChange[], today: Vault, coverage?: Coverage): Verdict[];
  outlineMigration(
    comparison: Comparison,
    uncommitted: readonly Migration[],
  ): Result<{ summary: string[]; files: PlannedFile[] }>;
  /** `changing` names the models whose columns the catalog no longer describes. */
  generate(workspace: Workspace, changing: ReadonlySet<string>): Promise<Result<Plan>>;
  /** The migration since `HEAD`, with all that is generated. */
  migrate(workspace: Workspace): Promise<Result<Plan>>;
}

export interface SessionRequest extends ProjectRequest {
  package?: string;
  /** The files that describe source tables, by their absolute paths. */
  from?: readonly string[];
}

/** One load of the project. What is derived from it is cached by its identity. */
export interface Snapshot extends Loaded {
  /** `value` with the hand-written models. */
  whole?: Workspace;
}

/** A file as an edit would leave it. */
export interface NewText {
  path: string;
  text: string;
  encoding?: Encoding;
}

export class Session {
  readonly root: string;
  readonly #watcher = new Watcher();
  readonly #closing = new AbortController();
  readonly #headFiles: string[];
  #queue: Promise<unknown> = Promise.resolve();
  #snapshot: Promise<Snapshot> | undefined;
  #reuse = new Reuse();
  /** The texts of the configs and their includes, as the snapshot has read them. */
  #texts = new Map<string, string | undefined>();
  #head: { id: string | undefined; packages: string; earlier: Result<Earlier> } | undefined;
  #onChange = () => {};

  constructor(
    private readonly first: Project,
    readonly request: SessionRequest,
    readonly commands: OtherCommands,
  ) {
    this.root = first.root;
    this.#headFiles = headFiles(first.root, first.shellEnv);
  }

  /** Gives the mistakes of the command line. Those of the project are for the page to show. */
  async start(onChange: () => void): Promise<Diagnostic[]> {
    this.#onChange = onChange;
    this.#snapshot = this.#load({ value: this.first, diagnostics: [] });
    const { diagnostics } = await this.#snapshot;
    void this.#follow();
    const { from, env } = this.request;
    const files = from?.map((file) => relativeTo(this.root, file));
    const sources = files && (await readSources({ root: this.root, files, env, project: this.first }));
    if (sources && !sources.value) return sources.diagnostics;
    return diagnostics.filter(({ code }) => code === "bad-command-line");
  }

  /** Requests take turns, so that none sees half a save. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  /** Not every file system reports changes, and an edit must never start from an older text, so the configs are read. */
  async current(): Promise<Snapshot> {
    const outdated = this.#snapshot ? this.#outdatedConfigs() : [];
    if (outdated.length > 0) this.changed(outdated);
    this.#snapshot ??= this.#load(loadProject(this.request));
    return this.#snapshot;
  }

  /** Says that files have changed on disk. While those are configs, the models of all others stay resolved. */
  changed(paths: readonly string[]): void {
    if (!paths.every((path) => this.#texts.has(path))) this.#reuse = this.#reuse.onlyConfigs();
    this.#snapshot = undefined;
    this.#onChange();
  }

  /** The project with the versions of its packages that `dbt deps` would install. */
  async afterDeps(snapshot: Snapshot): Promise<Result<Workspace>> {
    const project = snapshot.value?.project;
    if (!project) return snapshot;
    const packages = packagesAfterDeps(project);
    if (isDeepStrictEqual(packages, project.packages)) return snapshot;
    return loadVault({ ...project, packages }, { package: this.request.package, reuse: this.#reuse.onlyConfigs() });
  }

  /** Loads the project as if these files were saved. It holds only while `use` runs. */
  withFiles<T>(saved: Workspace, files: readonly NewText[], use: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    const bytes = files.map(
      ({ path, text, encoding = "utf-8" }) => [resolve(this.root, path), encode(text, encoding)] as const,
    );
    return withUnsaved(new Map(bytes), async () => {
      const areConfigs = files.every(({ path }) => saved.configs.includes(path) || saved.included.includes(path));
      const project = areConfigs ? { value: saved.project, diagnostics: [] } : this.#projectWith(files);
      return use(await this.#snapshotOf(project, areConfigs ? this.#reuse.copy() : this.#reuse.onlyConfigs()));
    });
  }

  get headId(): string | undefined {
    return headId(this.root, this.first.shellEnv);
  }

  /** The project as of `HEAD`. It is loaded once for each commit, and takes its packages from `today`. */
  async head(today: Workspace): Promise<Result<Workspace>> {
    const id = this.headId;
    const packages = JSON.stringify(today.project.packages);
    if (!this.#head || this.#head.id !== id || this.#head.packages !== packages || id === undefined) {
      this.#head?.earlier.value?.close();
      const request = { package: this.request.package, reuse: this.#reuse.onlyConfigs() };
      this.#head = { id, packages, earlier: await openEarlier(today, "HEAD", request) };
    }
    const { value, diagnostics } = this.#head.earlier;
    return { value: value?.workspace, diagnostics };
  }

  /** Does some work ahead of its need, once the page has had its answers. It may never run. */
  later(work: () => Promise<unknown>): void {
    const run = () => this.inTurn(async () => this.#closing.signal.aborted || work()).catch(() => {});
    setTimeout(run, 300).unref();
  }

  /** A save that is under way is finished first. */
  async close(): Promise<void> {
    this.#closing.abort();
    await this.#queue;
    this.#watcher.close();
    this.#head?.earlier.value?.close();
  }

  async #follow(): Promise<void> {
    const { signal } = this.#closing;
    while (!signal.aborted) {
      const paths = await this.#watcher.changed(signal);
      if (!signal.aborted) this.changed(paths.map((path) => relativeTo(this.root, path)));
    }
  }

  #projectWith(files: readonly NewText[]): Result<Project> {
    const { value, diagnostics } = loadProject(this.request);
    const paths = files.map(({ path }) => path).filter((path) => /\.(ya?ml|sql)$/i.test(path));
    return { value: value && { ...value, files: [...new Set([...value.files, ...paths])].sort() }, diagnostics };
  }

  async #snapshotOf({ value: project, diagnostics }: Result<Project>, reuse: Reuse): Promise<Snapshot> {
    if (!project) return { diagnostics, inputs: { folders: [], included: [] } };
    const loaded = await loadVault(project, { package: this.request.package, reuse });
    return { ...loaded, whole: loaded.value && (await wholeVault(loaded.value)) };
  }

  async #load(found: Result<Project>): Promise<Snapshot> {
    const project = found.value ?? this.first;
    // A text that is read before the load can only make the snapshot seem older than it is.
    const before = new Map([...configsOf(project), ...this.#texts.keys()].map((path) => [path, this.#textOf(path)]));
    const snapshot = await this.#snapshotOf(found, this.#reuse);
    const { folders, configs = [], included, own = [] } = snapshot.inputs;
    this.#texts = new Map([...configs, ...included].map((path) => [path, before.get(path) ?? this.#textOf(path)]));
    const handWritten = snapshot.value ? sqlModelsOf(snapshot.value).map(({ file }) => file) : [];
    const artifacts = [catalogPath(project), runResultsPath(project), ...(this.request.from ?? []), ...this.#headFiles];
    const absolute = (paths: readonly string[]) => paths.map((path) => resolve(this.root, path));
    const ownFolders = own.flatMap((folder) => filesBelow(this.root, folder)?.folders ?? []);
    this.#watcher.follow(
      folders,
      absolute([...configs, ...included, ...handWritten, ...artifacts]),
      absolute(ownFolders),
    );
    return snapshot;
  }

  #outdatedConfigs(): string[] {
    return [...this.#texts].flatMap(([path, text]) => (this.#textOf(path) === text ? [] : path));
  }

  #textOf(path: string): string | undefined {
    return readText(this.root, path).value?.text;
  }
}
