import { listed } from "../../../base/words.ts";
import type { LoadChange, ModelEdit, SourceProblem } from "../../../changes/change.ts";
import type { Check } from "../../../checks/audits/checks.ts";
import type { Model } from "../../../vault/model.ts";
import type { Input } from "../../../vault/table.ts";
import { ROW_GUARDS, valueGuards } from "./guards.ts";
import { certainly, possibly, type Verdict, worstFirst } from "./verdict.ts";
import { TRY_ON_COPY, UNDO_OR_NEW_TABLE } from "./wording.ts";

/** Verdicts on which rows a load adds. A change of unknown effect is left out where one of the `others` is worse, or breaking. */
export function loadVerdicts(edit: ModelEdit, others: readonly Verdict[]): Verdict[] {
  const isDoubt = ({ kind }: LoadChange) => kind === "setting" || kind === "other-rows";
  const verdicts = edit.loading.filter((change) => !isDoubt(change)).map((change) => loadVerdict(change, edit));
  const doubts = worstFirst(edit.loading.filter(isDoubt).map((change) => loadVerdict(change, edit)));
  const said = [...others, ...verdicts];
  const [worst] = doubts;
  const isOutweighed = ({ impact }: Verdict) =>
    impact === "breaking" || (impact === "migration" && worst?.impact === "safe");
  if (said.some(isOutweighed)) return verdicts;
  const distinct = new Map(
    doubts.filter(({ impact }) => impact === worst?.impact).map((doubt) => [doubt.message, doubt]),
  );
  return [...verdicts, ...distinct.values()];
}

function loadVerdict(change: LoadChange, edit: ModelEdit): Verdict {
  return { ...worded(change, edit), guards: guardsAgainst(change) };
}

function guardsAgainst(change: LoadChange): readonly Check[] {
  const anyValue = valueGuards(["key", "hashdiff"]);
  switch (change.kind) {
    case "load-rule":
      return ROW_GUARDS;
    case "high-water-mark":
      return change.input.highWaterMark ? [] : ROW_GUARDS;
    case "source-added":
      return change.problem?.kind === "unknown-hash" ? ["changed-key"] : [];
    case "other-rows":
      if (change.what === "setting") return anyValue;
      return change.decidesKeys ? ["changed-key", ...ROW_GUARDS] : ROW_GUARDS;
    case "setting":
      return anyValue;
    default:
      return [];
  }
}

function worded(change: LoadChange, edit: ModelEdit): Verdict {
  switch (change.kind) {
    case "load-rule": {
      const { name, value, impact, effect, dependsOnData } = change.rule;
      const what = `Its ${name} changes from ${change.was} to ${value}.`;
      if (dependsOnData) return possibly(impact, what, `Its rows may change: ${effect}`);
      return certainly(impact, what, effect, impact === "breaking" ? UNDO_OR_NEW_TABLE : "");
    }
    case "high-water-mark":
      return highWaterMark(change.input, edit);
    case "source-added":
      return addedSource(change.source, change.problem);
    case "source-removed":
      return certainly(
        "safe",
        `It no longer loads from ${change.source}. Loaded rows stay; keys that only ${change.source} delivers stop arriving.`,
      );
    case "other-rows":
      return otherRows(change, edit);
    case "orphans":
      return possibly(
        "migration",
        `Which keys have a parent may change: ${change.child} loads from ${change.source}, and ${change.parent} no longer gets all of those keys.`,
        `A key that only ${change.child} gets is an orphan. Load ${change.parent} from ${change.source} too.`,
      );
    case "unavailable-columns":
      return certainly(
        "migration",
        `It reads ${listed(change.names)} from ${change.source}, which does not give that.`,
        `Its runs fail, and load nothing until ${change.source} does. Run dbtv-gen validate for the place.`,
      );
    case "pruned": {
      const effect = `The next run deletes its rows for every snapshot that is not active in ${change.calendar}. Check that nothing reads those.`;
      if (!change.narrowed) return certainly("migration", "It gets the clean-up hook.", effect);
      return possibly(
        "migration",
        `The active snapshots may change: the ${change.narrowed.setting} of ${change.calendar} may keep fewer.`,
        effect,
      );
    }
    case "setting":
      return unknownSetting(change.cause);
    case "handover":
      return handover(change);
  }
}

function unknownSetting(cause: string): Verdict {
  return possibly("migration", `Its rows may change: ${cause}, and that is not known to be harmless.`, TRY_ON_COPY);
}

function highWaterMark({ name, highWaterMark: mark }: Input, { now }: ModelEdit): Verdict {
  if (!mark) {
    const what = `It no longer has a high-water mark for ${name}.`;
    if (hasOneRowPerKey(now)) return certainly("safe", what, "Loaded rows stay, and late keys are no longer skipped.");
    return possibly(
      "migration",
      what,
      "Its rows may change: old rows that are still in the stage are loaded. Make sure that it contains only new rows.",
    );
  }
  const latest = mark.recordSources
    ? `whose record source is like ${listed(mark.recordSources, "or")}`
    : "of any source";
  return possibly(
    "migration",
    `Its rows may change: from now on, a row of ${name} is skipped unless it is newer than the latest loaded row ${latest}.`,
    mark.recordSources
      ? "So is a row with another record source. Give each source an rsrc_static that matches only its own rows, or set disable_hwm: true."
      : "If rows can arrive late, set disable_hwm: true.",
  );
}

function hasOneRowPerKey({ table }: Model): boolean {
  return table.grain.length > 0 && table.grain.length === table.key.length;
}

function addedSource(source: string, problem: SourceProblem | undefined): Verdict {
  const what = `It also loads from ${source}. Loaded rows stay, and new keys are added.`;
  switch (problem?.kind) {
    case undefined:
      return certainly(
        "safe",
        what,
        "A key that equals a loaded one is taken for the same entity; if it is not, add a collision code to the key.",
      );
    case "other-hash":
      return certainly(
        "breaking",
        `Its new source ${source} gives ${problem.column} as ${problem.own}, but ${problem.otherSource} as ${problem.other}.`,
        "Loaded business keys come in again under new hashes. Hash the same parts in the same order and way in both.",
      );
    case "unknown-hash":
      return possibly(
        "migration",
        what,
        `Its keys may change: whether it hashes ${problem.columns.join(" and ")} as the others do cannot be known. Check that.`,
      );
    case "other-type":
      return possibly(
        "migration",
        `Its new source ${source} gives ${problem.column} as ${problem.own}, and the others as ${problem.other}, so its loads may change: most warehouses refuse that union.`,
        `Cast it to ${problem.other} among the stage's derived_columns.`,
      );
    case "shared-mark":
      return possibly(
        "migration",
        `Its rows may change: the new source ${source} shares a high-water mark with ${problem.otherSource}, so the older rows of either are skipped.`,
        "Give each source an rsrc_static that matches only its own rows.",
      );
  }
}

function otherRows(
  { what, cause, decidesKeys }: Extract<LoadChange, { kind: "other-rows" }>,
  { now }: ModelEdit,
): Verdict {
  const { table } = now;
  if (what === "setting") return unknownSetting(cause);
  const reach = `Which rows reach it may change: ${cause}.`;
  const harmless = `Other rows may reach it: ${cause}.`;
  if (what === "duplicates" && table.dropsDuplicates)
    return certainly("safe", harmless, "That can only repeat a row, which it loads once.");
  if (table.whenFiltered) return possibly(table.whenFiltered.impact, reach, table.whenFiltered.effect, TRY_ON_COPY);
  const holdsOnlyKeys =
    table.kind !== "satellite" && hasOneRowPerKey(now) && !table.columns.some(({ role }) => role === "payload");
  if (holdsOnlyKeys && !decidesKeys)
    return certainly(
      "safe",
      harmless,
      "Loaded keys stay as they are, and none loads again. A key that no longer arrives is not recorded.",
    );
  if (holdsOnlyKeys)
    return possibly(
      "breaking",
      reach,
      "Its key is made by a window or a subquery, so loaded business keys may come in again under new keys.",
      TRY_ON_COPY,
    );
  const effect =
    what === "old-loads"
      ? "Rows of earlier loads that arrive again may be inserted a second time."
      : "A row that no longer arrives is missing from its history, and one that now arrives, from an earlier load too, may be recorded as a change.";
  return possibly("migration", reach, effect, TRY_ON_COPY);
}

function handover({ file, from, to, isProvenSame }: Extract<LoadChange, { kind: "handover" }>): Verdict {
  const passed =
    to === "generated" ? `It was hand-written in ${file}, and is now generated.` : `It is now ${to} in ${file}.`;
  const what = from === to ? `The hand-written ${file}, or a var or macro that it uses, changes.` : passed;
  if (isProvenSame) return certainly("safe", what, "That by itself leaves its table and rows as they are.");
  return possibly(
    "migration",
    what,
    "Its rows may change: the file cannot be read as one macro call, so whether it loads the same rows cannot be known.",
    "Its table stays: compare what dbt compile gives before and after.",
  );
}
