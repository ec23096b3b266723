import { isDeepStrictEqual } from "node:util";
import { compareText } from "../../../base/collections.ts";
import { listed } from "../../../base/words.ts";
import { type ModelChange, type ModelEdit, ofKind } from "../../../changes/change.ts";
import type { Cover, Coverage } from "../../../changes/migrations/coverage.ts";
import { holdsHistory, isEnabled } from "../../../vault/history.ts";
import { isMart } from "../../../vault/kinds.ts";
import type { Model } from "../../../vault/model.ts";
import type { Vault } from "../../../vault/vault.ts";
import { withGuards } from "./guards.ts";
import { loadedColumnVerdicts } from "./loaded-columns.ts";
import { loadVerdicts } from "./loading.ts";
import { rebuiltColumnVerdicts } from "./rebuilt-columns.ts";
import { storageVerdict } from "./storage.ts";
import { certainly, type ModelVerdict, type Verdict, worstFirst } from "./verdict.ts";
import { MIGRATE, stageNote } from "./wording.ts";

/**
 * What loading today's vault does to the tables that the earlier one loaded: the worst first, then by model.
 * With that vault, a "may change" names the guards that would stop it.
 */
export function judgeChanges(
  changes: readonly ModelChange[],
  today?: Vault,
  coverage: Coverage = new Map(),
): ModelVerdict[] {
  const verdicts: ModelVerdict[] = [];
  const broken = new Set<string>();
  const report = (model: Model, found: readonly Verdict[]) => {
    for (const verdict of found) verdicts.push({ model: model.name, ...withGuards(verdict, model, today) });
  };
  // A PIT or a bridge inherits what happens to the tables that it reads, so those go first.
  const edits = ofKind(changes, "edited").sort((a, b) => Number(b.isLoaded) - Number(a.isLoaded));
  for (const edit of edits) {
    const cover = coverage.get(edit.old);
    if (cover?.split) {
      report(edit.old, [covered(splitting(cover.split), cover)]);
      report(edit.now, [addition(edit.now)]);
      continue;
    }
    const storage = edit.storage.map((change) =>
      covered(storageVerdict(change, edit), change.kind === "moved" ? cover : undefined),
    );
    const columns = columnVerdicts(edit, cover, broken);
    const rows = [...columns, ...loadVerdicts(edit, [...storage, ...columns])];
    if (columns.some(({ impact }) => impact === "breaking")) broken.add(edit.now.name);
    report(edit.old, storage);
    report(edit.now, storage.length + rows.length > 0 ? rows : harmless(edit));
  }
  for (const { old, table } of ofKind(changes, "removed")) {
    const cover = coverage.get(old);
    report(old, [covered(cover?.split ? splitting(cover.split) : removal(old, table), cover)]);
  }
  for (const { now } of ofKind(changes, "added")) report(now, [addition(now)]);
  return worstFirst(verdicts.sort((a, b) => compareText(a.model, b.model)));
}

function columnVerdicts(edit: ModelEdit, cover: Cover | undefined, broken: ReadonlySet<string>): Verdict[] {
  if (!edit.isLoaded) return rebuiltColumnVerdicts(edit, broken).map((verdict) => covered(verdict, cover));
  const judge = (isCovered: boolean) =>
    loadedColumnVerdicts({
      ...edit,
      columns: edit.columns.filter((change) => (cover?.includes(change) ?? false) === isCovered),
    });
  return [...judge(true).map((verdict) => covered(verdict, cover)), ...judge(false)];
}

/** Replaces the advice to migrate with the name of the migration that does it. */
function covered(verdict: Verdict, cover: Cover | undefined): Verdict {
  if (!cover || verdict.impact === "safe") return verdict;
  const [what = ""] = verdict.message.split(MIGRATE);
  return {
    ...verdict,
    guards: undefined,
    message: `${what.trim()} The migration ${cover.migration} covers this.`,
    migration: cover.migration,
  };
}

function addition({ type }: Model): Verdict {
  return certainly("safe", `It is a new ${type}. No loaded table is affected.`);
}

function splitting({ satellites, leftBehind }: NonNullable<Cover["split"]>): Verdict {
  const what = `It is removed, and its history is copied to ${listed(satellites)}.`;
  const rest =
    leftBehind.length > 0 ? `That of ${listed(leftBehind)} is not: it stays in the old table, without a model.` : "";
  return certainly("breaking", what, rest);
}

function removal(model: Model, table: string): Verdict {
  if (!holdsHistory(model) || !isEnabled(model))
    return certainly("safe", `It is removed. No history depends on its runs. dbt leaves ${table} behind.`);
  return certainly(
    "breaking",
    `It is removed. dbt leaves ${table} in the warehouse but no longer loads it, so its history ends here.`,
    `Put it back, unless the table is retired; if another model takes its place, give that one config: {alias: ${model.name}}, or renamed_from: ${model.name} and run dbtv-gen migrate.`,
  );
}

const ASPECTS = {
  package: "package",
  model_type: "type",
  arguments: "arguments",
  wrapper: "wrapper",
  config: "effectiveConfig",
  description: "description",
  "column notes": "columnNotes",
  file: "path",
} as const;

/** An edit that does nothing to the rows is still listed, so that its author sees that it was looked at. */
function harmless({ old, now }: ModelEdit): Verdict[] {
  const changed = Object.entries(ASPECTS).filter(([, key]) => !isDeepStrictEqual(old[key], now[key]));
  const what = listed(changed.map(([label]) => label));
  if (what && isMart(now.table))
    return [certainly("safe", `It has a change to its ${what}. It holds no history, and the next run rebuilds it.`)];
  return what ? [certainly("safe", `The change to its ${what} affects none of its loaded rows.`, stageNote(now))] : [];
}
