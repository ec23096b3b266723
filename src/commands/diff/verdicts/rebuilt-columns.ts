import { type ModelEdit, ofKind } from "../../../changes/change.ts";
import { hasRows, loadsInPlace } from "../../../vault/history.ts";
import { isMart, isPitOrBridge } from "../../../vault/kinds.ts";
import { certainly, possibly, type Verdict } from "./verdict.ts";
import { capitalized, explained, namesOf, rebuildCommand, stageNote } from "./wording.ts";

/** What changed columns do to a model that holds no history. `broken` names the tables that get breaking changes. */
export function rebuiltColumnVerdicts({ old, now, columns }: ModelEdit, broken: ReadonlySet<string>): Verdict[] {
  const changed = ofKind(columns, "new-recipe");
  const key = changed.find(({ now: { role } }) => role === "key" || role === "foreign-key");
  const origin = now.table.inputs.find(({ name }) => broken.has(name));
  const showsKeys = isPitOrBridge(now.table) || isMart(now.table);
  if (showsKeys && key && origin) {
    const effect = `it holds old and new keys side by side, as ${origin.name} does, and its joins miss rows.`;
    const advice = `Settle ${origin.name} first. This table holds no history, so then rebuild it (${rebuildCommand(now.name)}).`;
    return [explained("breaking", [key.now], key.difference, effect, advice)];
  }
  const renamed = ofKind(columns, "column-renamed");
  const added = [
    ...ofKind(columns, "column-added").map(({ column }) => column),
    ...renamed.map((change) => change.now),
  ];
  const removed = [
    ...ofKind(columns, "column-removed").map(({ column }) => column),
    ...renamed.map((change) => change.old),
  ];
  const [customCode] = ofKind(columns, "custom-code");
  const clauses = [
    added.length > 0 && `It gains ${namesOf(added)}.`,
    removed.length > 0 && `It loses ${namesOf(removed)}.`,
    changed.length > 0 && `It computes ${namesOf(changed.map((change) => change.now))} in another way.`,
    changed.length === 0 && customCode && `${capitalized(customCode.cause)}.`,
  ].filter((clause) => typeof clause === "string");
  if (clauses.length === 0) return [];
  const isReshaped = added.length + removed.length > 0;
  if (hasRows(old) && loadsInPlace(now) && (isReshaped || !now.table.rewritesRows)) {
    const effect = isReshaped ? "Its table keeps the old columns." : "Its loaded rows stay as they are.";
    const judge = isReshaped || changed.some(({ difference }) => difference.certain) ? certainly : possibly;
    return [
      judge("migration", ...clauses, effect, `It holds no history, so rebuild it (${rebuildCommand(now.name)}).`),
    ];
  }
  return [certainly("safe", ...clauses, "It holds no history, and the next run rebuilds it.", stageNote(now))];
}
