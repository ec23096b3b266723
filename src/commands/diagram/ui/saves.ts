// Writes what has been reviewed, and takes it back. Neither replaces a file that has changed meanwhile.

import { hash, randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { type Diagnostic, isError, type Result } from "../../../base/diagnostics/diagnostic.ts";
import { count, listed } from "../../../base/words.ts";
import { migrationAt } from "../../../changes/migrations/files.ts";
import { STEP_COMMANDS } from "../../../changes/migrations/steps.ts";
import { readBytes, readText } from "../../../dbt/read-text.ts";
import type { Workspace } from "../../../load/workspace.ts";
import { applyToDisk } from "../../../output/apply.ts";
import { type FileChange, isWrite } from "../../../output/compare.ts";
import type { Plan, PlannedFile, SharedFile } from "../../../output/plan.ts";
import { readHeader } from "../../../syntax/header.ts";
import type { Outcome, State } from "./protocol.ts";
import type { NewText, Session } from "./session.ts";

export interface PendingSave {
  summary: string;
  files: readonly NewText[];
  /** What those files held when it was reviewed. Undefined for one that did not exist. */
  bytes: ReadonlyMap<string, Buffer | undefined>;
}

interface Saved {
  id: string;
  summary: string;
  changes: readonly FileChange[];
  headId: string | undefined;
  /** A digest of the configs that it left alone, to tell whether the generated files can simply be put back. */
  others: string;
}

const MOST_KEPT = 50;
/** The watcher reports a save a moment later. Waiting for that spares the page a second load. */
const WATCHER_MS = 40;

const failed = (message: string, findings: Diagnostic[] = []): Outcome => ({ isDone: false, message, findings });
const isMigration = ({ path }: { path: string }) => migrationAt(path) !== undefined;
const isGenerated = ({ before, after }: FileChange) => Boolean(readHeader(after ?? before ?? ""));

export class Saves {
  readonly #pending = new Map<string, PendingSave>();
  readonly #saved: Saved[] = [];

  constructor(private readonly session: Session) {}

  get last(): State["undo"] {
    const last = this.#saved.at(-1);
    return last && { id: last.id, summary: last.summary };
  }

  /** Gives the id by which it can be saved. */
  offer(pending: PendingSave): string {
    const id = randomUUID();
    this.#pending.set(id, pending);
    for (const old of [...this.#pending.keys()].slice(0, -MOST_KEPT)) this.#pending.delete(old);
    return id;
  }

  async save(id: string, migrates: boolean): Promise<Outcome> {
    const pending = this.#pending.get(id);
    if (!pending)
      return { ...failed("This edit has been saved already, or was reviewed too long ago."), isConflict: true };
    const { summary, files } = pending;
    const { value: saved, diagnostics: broken } = await this.session.current();
    if (!saved) return this.#conflictIn(pending) ?? failed("The project has an error, so nothing was saved.", broken);
    const planned = await this.session.withFiles(saved, files, async ({ value, diagnostics }) =>
      value ? { isLoaded: true, ...(await this.#plan(saved, value, migrates)) } : { isLoaded: false, diagnostics },
    );
    // The write begins in the same turn of the event loop as this check.
    const conflict = this.#conflictIn(pending);
    if (conflict) return conflict;
    const errors = planned.diagnostics.filter(isError);
    if (!planned.isLoaded)
      return failed("Together with another change, this would break the project. Nothing was saved.", errors);
    const generated = "value" in planned ? planned.value : undefined;
    if (migrates && (!generated || errors.length > 0))
      return failed("The migration cannot be written, so nothing was saved. You can save without it.", errors);
    const { changes, diagnostics } = await applyToDisk(this.#withEdits(generated, files), [], {}, saved.options.rules);
    const written = changes?.filter(isWrite) ?? [];
    if (written.length === 0) return failed("Nothing was saved.", diagnostics);
    this.#pending.delete(id);
    this.#saved.push({
      id,
      summary,
      changes: written,
      headId: this.session.headId,
      others: this.#digestOfOthers(saved, written),
    });
    this.#saved.splice(0, this.#saved.length - MOST_KEPT);
    await this.#announce(written);
    return outcomeOf(summary, written, [...errors, ...diagnostics]);
  }

  async undo(id: string): Promise<Outcome> {
    const last = this.#saved.at(-1);
    if (last?.id !== id) return failed("That is no longer the last save, so nothing was undone.");
    const { session } = this;
    const { root } = session;
    const { value: saved } = await session.current();
    const isIntact = ({ path, after }: FileChange) => readText(root, path).value?.text === after;
    const changed = last.changes.filter((change) => !isIntact(change));
    const edited = changed.filter((change) => isMigration(change) || !isGenerated(change));
    if (edited.length > 0)
      return {
        ...failed(`${listed(edited.map(({ path }) => path))} changed on disk after this save, so nothing was undone.`),
        isConflict: true,
      };
    if (last.changes.some(isMigration) && last.headId !== session.headId)
      return failed("This save has a migration, and there has been a commit since. Make a new edit instead.");
    const isAllAsSaved = changed.length === 0 && saved && last.others === this.#digestOfOthers(saved, last.changes);
    const files = last.changes
      .filter(isIntact)
      .map(({ path, before, encoding }): SharedFile => ({ kind: "shared", path, text: before ?? null, encoding }));
    const { changes, diagnostics } = await applyToDisk({ root, files }, [], {}, {});
    if (!changes) return failed("Nothing was undone.", diagnostics);
    this.#saved.pop();
    await this.#announce(last.changes);
    const findings = [...diagnostics, ...(isAllAsSaved ? [] : await this.#regenerate())];
    return { isDone: true, message: `Undone: ${last.summary}.`, findings };
  }

  #plan(saved: Workspace, edited: Workspace, migrates: boolean): Promise<Result<Plan>> {
    const { commands } = this.session;
    return migrates ? commands.migrate(edited) : commands.generate(edited, reshaped(saved, edited));
  }

  /** A migration may have edited the same config once more, so its text takes precedence over the edit's. */
  #withEdits(generated: Plan | undefined, edits: readonly NewText[]): Plan {
    const all = [...edits.map((file): PlannedFile => ({ kind: "shared", ...file })), ...(generated?.files ?? [])];
    return {
      ...generated,
      root: this.session.root,
      files: [...new Map(all.map((file) => [file.path, file])).values()],
    };
  }

  async #regenerate(): Promise<Diagnostic[]> {
    const { value: workspace } = await this.session.current();
    const planned = workspace && (await this.session.commands.generate(workspace, new Set()));
    return planned?.value ? (await applyToDisk(planned.value, [], {}, workspace?.options.rules ?? {})).diagnostics : [];
  }

  #conflictIn({ bytes }: PendingSave): Outcome | undefined {
    const isSame = (then?: Buffer, now?: Buffer) => (then && now ? then.equals(now) : then === now);
    const changed = [...bytes].flatMap(([path, then]) =>
      isSame(then, readBytes(this.session.root, path).value) ? [] : path,
    );
    if (changed.length === 0) return undefined;
    return {
      ...failed(`${listed(changed)} changed on disk after this review, so nothing was saved.`),
      isConflict: true,
    };
  }

  #digestOfOthers({ configs, included }: Workspace, changes: readonly FileChange[]): string {
    const others = [...configs, ...included].filter((file) => !changes.some(({ path }) => path === file));
    return hash("sha256", others.map((file) => readText(this.session.root, file).value?.text).join("\0"));
  }

  async #announce(changes: readonly FileChange[]): Promise<void> {
    await delay(WATCHER_MS);
    this.session.changed(changes.filter((change) => !isGenerated(change)).map(({ path }) => path));
  }
}

function outcomeOf(summary: string, written: readonly FileChange[], findings: Diagnostic[]): Outcome {
  const migration = written.find((change) => isMigration(change) && change.action !== "removed");
  const rest = findings.some(isError)
    ? "An error kept other files from being written."
    : `${count(written.length, "file")} changed${migration ? `, with the migration ${migration.path}` : ""}.`;
  return {
    isDone: true,
    message: `Saved: ${summary}. ${rest}`,
    findings,
    steps: migration && STEP_COMMANDS,
  };
}

/** The models that get other columns. */
function reshaped({ vault: before }: Workspace, { vault: after }: Workspace): Set<string> {
  const columnsIn = (vault: typeof before, name: string) =>
    vault.byName
      .get(name)
      ?.table.columns.map((column) => column.name)
      .join();
  return new Set(
    after.models.map(({ name }) => name).filter((name) => columnsIn(before, name) !== columnsIn(after, name)),
  );
}
