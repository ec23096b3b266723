import type { ModelEdit, StorageChange } from "../../../changes/change.ts";
import { configText, hasRows, holdsHistory, materialization } from "../../../vault/history.ts";
import { certainly, possibly, type Verdict } from "./verdict.ts";
import { MIGRATE, TRY_ON_COPY } from "./wording.ts";

const BACK_UP = "Undo it, or back the table up before the next run.";

export function storageVerdict(change: StorageChange, edit: ModelEdit): Verdict {
  const { old, now } = edit;
  switch (change.kind) {
    case "moved":
      return moved(change, edit);
    case "renamed-in-place":
      return certainly("safe", `It is renamed to ${now.name}. It keeps its table, ${change.table}, and all rows.`);
    case "name-in-doubt":
      return possibly(
        "breaking",
        `Its table's name may change: it depends on ${change.cause}, which changes, and the new name cannot be known from the files.`,
        "If it is another, dbt starts an empty table and the history stays behind.",
        "Compare the names that dbt ls --output json gives, and move the table before the next run.",
      );
    case "switched-on":
      return certainly("safe", "dbt now runs it, and keeps any rows that it has.");
    case "switched-off":
      return switchedOff(change.how, edit);
    case "history-dropped": {
      const [from, to] = [materialization(old), materialization(now)];
      const what =
        hasRows(now) && to !== "table"
          ? "It gets full_refresh: true."
          : `It is materialized as ${to}, no longer as ${from}.`;
      return certainly("breaking", what, "The next run drops the table, and with it all history.", BACK_UP);
    }
    case "materialization-in-doubt":
      return possibly(
        "breaking",
        "Its materialization or full_refresh may change: Jinja decides it.",
        "If the table is rebuilt, the next run drops all history.",
        BACK_UP,
      );
    case "rematerialized":
      return rematerialized(change, edit);
    case "rows-replaced":
      return certainly(
        "breaking",
        `With ${change.rule}, new rows replace loaded ones, whose history is lost.`,
        "Remove that setting.",
      );
    case "drops-extra-columns":
      return possibly(
        "migration",
        `Its columns may change: with on_schema_change: ${configText(now, "on_schema_change")}, the next run drops every column that only the table has, with its values.`,
        "A column that left the model earlier is one. Set append_new_columns to keep them.",
      );
    case "hook":
      return hook(change);
  }
}

function moved({ from, to }: { from: string; to: string }, { old, now }: ModelEdit): Verdict {
  const isRenamed = old.name !== now.name;
  const what = isRenamed ? `It is renamed to ${now.name}.` : `Its table moves from ${from} to ${to}.`;
  if (!holdsHistory(old)) return certainly("safe", what, `It holds no history. dbt leaves ${from} behind: drop it.`);
  const keep = isRenamed
    ? `keep the table with config: {alias: ${configText(old, "alias") ?? old.name}}`
    : "undo the change";
  const advice = `${MIGRATE}${isRenamed && !now.renamedFrom ? ` First give the model renamed_from: ${old.name}.` : ""} Or ${keep}.`;
  if (from.toLowerCase() === to.toLowerCase()) {
    const effect = "Its loads may change: where dbt puts names in quotes, the run fails or starts an empty table.";
    return possibly("breaking", what, effect, advice);
  }
  return certainly("breaking", what, `dbt starts an empty table, and the history stays behind in ${from}.`, advice);
}

function switchedOff(how: "disabled" | "unread" | "by-jinja", { old, now }: ModelEdit): Verdict {
  const what = {
    disabled: "It is disabled.",
    unread: `dbt does not read ${now.path}.`,
    "by-jinja": "Whether it is enabled may change: Jinja decides it, whose result cannot be known.",
  }[how];
  if (!holdsHistory(old)) return certainly("safe", what, "It holds no history.");
  const effect = "While dbt does not run it the table stays, but the history of that time is never recorded.";
  const judge = how === "by-jinja" ? possibly : certainly;
  return judge("breaking", what, effect, "Keep it running, unless the table is retired.");
}

function rematerialized({ from, to }: { from: string; to: string }, { old, now }: ModelEdit): Verdict {
  const what = `It is materialized as ${to}, no longer as ${from}.`;
  if (now.table.rewritesRows && to === "incremental" && configText(now, "unique_key") === undefined)
    return certainly("migration", what, "Each run adds all of its rows again.", `Set materialized back to ${from}.`);
  if (!holdsHistory(old)) return certainly("safe", what, "It held no history.");
  const effect =
    "Which rows a load takes may change: one that loads by period skips rows that are dated before the latest loaded one, and the others do not.";
  return possibly("migration", what, effect, TRY_ON_COPY);
}

function hook({ owner, isRemoved, verb }: Extract<StorageChange, { kind: "hook" }>): Verdict {
  const whose = owner === "" ? "its hooks" : `the hooks of ${owner}`;
  if (verb) {
    const what = `Loaded rows may change or be removed: one of ${whose} is new or changed, and says ${verb}.`;
    return possibly("breaking", what, "What it does cannot be known from the files.", TRY_ON_COPY);
  }
  const what = `Its rows may change: one of ${whose} is ${isRemoved ? "removed" : "new or changed"}.`;
  return possibly(
    "migration",
    what,
    "Only a hook that grants, analyzes, comments or creates an index is known to be harmless.",
    TRY_ON_COPY,
  );
}
