// What an edit would do, worked out without writing anything.

import { structuredPatch } from "diff";
import { type Diagnostic, diagnostic, isError, withoutRepeats } from "../../../base/diagnostics/diagnostic.ts";
import { listed } from "../../../base/words.ts";
import { compareVaults } from "../../../changes/compare.ts";
import { Edits } from "../../../changes/edits/edits.ts";
import { coverageOf } from "../../../changes/migrations/coverage.ts";
import { type Migration, migrationsSince } from "../../../changes/migrations/history.ts";
import { STEP_COMMANDS } from "../../../changes/migrations/steps.ts";
import { editedModels, narrowed, type Reach, reachOf, sqlModelsOf } from "../../../changes/reach.ts";
import { runRules } from "../../../checks/rules/run.ts";
import { readBytes, readText } from "../../../dbt/read-text.ts";
import type { Workspace } from "../../../load/workspace.ts";
import { compare } from "../../../output/compare.ts";
import { modelText } from "../../../packages/model-text.ts";
import { holdsHistory } from "../../../vault/history.ts";
import type { Context, FilledForm } from "./actions/action.ts";
import type { FileDiff, MigrationPreview, Preview } from "./protocol.ts";
import type { PendingSave } from "./saves.ts";
import type { NewText, Session } from "./session.ts";

type Effects = Pick<Preview, "refusals" | "added" | "cleared" | "verdicts" | "basis" | "migration">;

const refused = (refusals: Diagnostic[]): Effects => ({ refusals, added: [], cleared: [], verdicts: [] });

export async function previewOf(
  { view, proposal }: FilledForm,
  context: Context,
  session: Session,
): Promise<{ preview: Preview; pending?: PendingSave }> {
  const { root } = session;
  if (!proposal) {
    const problems = [view.obstacle, ...view.fields.map(({ label, problem }) => problem && `${label}: ${problem}`)];
    const refusals = problems.flatMap((message) => (message ? diagnostic("cannot-edit", message) : []));
    return { preview: { summary: view.title, form: view, files: [], ...refused(refusals) } };
  }
  const { summary, model } = proposal;
  const head = await context.head();
  const edits = new Edits(context.workspace);
  proposal.make(edits, head.value?.vault);
  const { beside, notes } = edits;
  const { value: edited = [], diagnostics } = edits.files();
  const planned = compare({ root, files: [...edited, ...beside] }, false);
  const refusals = withoutRepeats([...diagnostics, ...planned.diagnostics]);
  if (refusals.length > 0) return { preview: { summary, files: [], ...refused(refusals) } };
  const files = planned.changes.flatMap(({ path, after, encoding }) =>
    after === undefined ? [] : { path, text: after, encoding },
  );
  const diffs = files.map((file) => diffOf(root, file));
  const bytes = new Map(files.map(({ path }) => [path, readBytes(root, path).value]));
  const effects = await session.withFiles(context.saved, files, async ({ value, whole, diagnostics: found }) =>
    value && whole
      ? new Review(context, { saved: value, workspace: whole }, session).effects()
      : refused(withoutRepeats(found).filter(isError)),
  );
  const canSave = files.length > 0 && effects.refusals.length === 0;
  return {
    preview: { summary, model, files: diffs, ...effects, added: [...notes, ...effects.added] },
    pending: canSave ? { summary, files, bytes } : undefined,
  };
}

function diffOf(root: string, { path, text }: NewText): FileDiff {
  const before = readText(root, path).value?.text;
  const { hunks } = structuredPatch(path, path, before ?? "", text, undefined, undefined, {
    context: 3,
    stripTrailingCr: true,
  });
  const shown = hunks.map(({ oldStart, newStart, lines }) => ({
    oldStart,
    newStart,
    lines: lines.filter((line) => line[0] !== "\\"),
  }));
  return { path, isNew: before === undefined, hunks: shown };
}

type Version = Pick<Context, "saved" | "workspace">;

/** Compares the edited project with the saved one for its findings, and with `HEAD` for its verdicts. */
class Review {
  constructor(
    private readonly before: Context,
    private readonly after: Version,
    private readonly session: Session,
  ) {}

  async effects(): Promise<Effects> {
    const { before, after } = this;
    const { value: head, diagnostics: withoutHead } = await before.head();
    const loaded = head ?? before.saved;
    const edited = editedModels(before.saved, after.saved);
    const versions = [before.workspace, after.workspace, loaded];
    const reach = reachOf(edited, versions);
    const [was, is] = [await findingsIn(before.workspace, reach), await findingsIn(after.workspace, reach)];
    const added = [...this.#brokenReferences(), ...without(is, was)];
    if (added.some(isError)) return refused(added.filter(isError));
    const { needed } = reachOf([...edited, ...renamedSince(loaded, after.saved)], versions);
    const comparison = compareVaults(narrowed(loaded, needed), narrowed(after.saved, needed));
    const { commands } = this.session;
    const isAffected = (model: { name: string } | undefined) => reach.affected.has(model?.name ?? "");
    const changes = comparison.changes.filter(
      (change) => ("old" in change && isAffected(change.old)) || ("now" in change && isAffected(change.now)),
    );
    const uncommitted = head ? migrationsSince(after.saved.project, "HEAD") : [];
    const verdicts = commands.judge(changes, after.saved.vault, coverageOf(comparison, uncommitted));
    // An edit may also take back what an uncommitted migration does.
    const covered = uncommitted.flatMap(({ covers }) => covers.flatMap(({ was, model }) => [was, model]));
    const mayMigrate =
      verdicts.some(({ impact }) => impact !== "safe") || covered.some((name) => reach.affected.has(name));
    const outline = mayMigrate ? commands.outlineMigration(comparison, uncommitted) : undefined;
    return {
      refusals: [],
      added,
      cleared: without(was, is),
      verdicts,
      basis: this.#basis(head, reach),
      migration: outline && this.#migration(outline, head ? [] : withoutHead, uncommitted),
    };
  }

  #basis(head: Workspace | undefined, { affected }: Reach): string {
    if (!head) return "There is no commit to compare with, so the saved files are taken for what is loaded.";
    const uncommitted = this.before.saved.vault.models
      .filter((model) => affected.has(model.name) && holdsHistory(model) && !model.renamedFrom)
      .flatMap(({ name }) => (head.vault.byName.has(name) ? [] : name));
    const doubt = ` No commit has ${listed(uncommitted, "or")} yet. If dbt has loaded that already, commit before this edit.`;
    return `As dbtv-gen diff does, this takes HEAD for what is loaded.${uncommitted.length > 0 ? doubt : ""}`;
  }

  /** `obstacles` say why there is no commit from which a migration could start. */
  #migration(
    { value, diagnostics }: ReturnType<Session["commands"]["outlineMigration"]>,
    obstacles: readonly Diagnostic[],
    replaced: readonly Migration[],
  ): MigrationPreview | undefined {
    if (!value) return { isPossible: false, summary: [], findings: diagnostics, replaces: [], files: [], steps: [] };
    if (value.files.length === 0) return undefined;
    const isPossible = obstacles.length === 0;
    const isNeeded = value.summary.length > 0;
    const configs = value.files.flatMap(({ kind, path, text }) => (kind === "shared" && text ? { path, text } : []));
    return {
      isPossible,
      summary: isNeeded ? value.summary : ["These tables need none. The uncommitted migration is brought up to date."],
      findings: [...obstacles.map((found) => ({ ...found, severity: "warning" as const })), ...diagnostics],
      replaces: replaced.map(({ name }) => name),
      files: isPossible && isNeeded ? configs.map((file) => diffOf(this.session.root, file)) : [],
      steps: isPossible && isNeeded ? STEP_COMMANDS : [],
    };
  }

  /** No rule reads hand-written SQL, and dbt refuses a project with a `ref` that leads nowhere. */
  #brokenReferences(): Diagnostic[] {
    const isGone = (name: string) =>
      this.before.saved.vault.byName.has(name) && !this.after.saved.vault.byName.has(name);
    return sqlModelsOf(this.before.saved).flatMap(({ name, file, inputs }) => {
      const gone = [
        ...new Set(inputs.flatMap((input) => (input.source === undefined && isGone(input.name) ? input.name : []))),
      ];
      const message = `The hand-written ${name} reads ${listed(gone)}, which will no longer exist.`;
      return gone.length > 0 ? diagnostic("unknown-model", message, { file }, "Change its ref() in your editor.") : [];
    });
  }
}

async function findingsIn(workspace: Workspace, { needed }: Reach): Promise<Diagnostic[]> {
  const models = workspace.vault.models.filter(({ name }) => needed.has(name));
  const ofRules = await runRules(workspace, models);
  const ofPackages = models.flatMap((model) => (model.handWritten ? [] : modelText(model, workspace).diagnostics));
  return withoutRepeats([...ofRules, ...ofPackages]).filter(({ code }) => code !== "no-config");
}

/** A finding is the same one on another line, and with more models that share it. */
function without(findings: readonly Diagnostic[], others: readonly Diagnostic[]): Diagnostic[] {
  const idOf = ({ code, message }: Diagnostic) => `${code} ${message.replace(/ This also affects .*/s, "")}`;
  const known = new Set(others.map(idOf));
  return findings.filter((found) => !known.has(idOf(found)));
}

/** Once a model is gone, any new one may be its successor, and `diff` has to see both. */
function renamedSince({ vault: old }: Workspace, { vault: now }: Workspace): string[] {
  const gone = old.models.filter(({ name }) => !now.byName.has(name));
  const come = gone.length > 0 ? now.models.filter(({ name }) => !old.byName.has(name)) : [];
  return [...gone, ...come].map(({ name }) => name);
}
