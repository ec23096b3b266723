import { roleOf } from "./names.ts";
import type { ResolvedReference } from "./references.ts";
import type { DraftedModel, Drafting, End, TableStage } from "./table-stage.ts";

/** What identifies a row of a table: the keys of some hubs, as its stage has them, and perhaps more. */
export interface Identity {
  ends: End[];
  /** The further columns of the key, such as a line number. */
  dependentKeys: string[];
}

/**
 * A foreign key may rightly be null in all rows, or change in most, so these checks are off for its status satellite.
 * That of the table's own key still has them.
 */
const OF_A_REFERENCE = { audit_checks: { "mass-delete": "off", "empty-snapshot": "off" } };

export const asGuess = (text: string) => `Guess: ${text}`;

/** `stored` are the columns that it holds beside hash keys. */
export function linkModel(
  stage: TableStage,
  { name, hashKey }: { name: string; hashKey: string },
  { ends, dependentKeys }: Identity,
  { conventions }: Drafting,
  stored = dependentKeys,
): DraftedModel {
  stage.hash(hashKey, [...ends.flatMap(({ parts }) => parts), ...dependentKeys]);
  const design = { key: hashKey, columns: ends.map((end) => end.hashKey), dependentKeys: stored, stages: [stage.name] };
  const roles = ends.filter((end) => end.hashKey !== end.hub.hashKey);
  return {
    ...conventions.form.link(design, conventions.technical),
    kind: "link",
    name,
    columns: Object.fromEntries(roles.map((end) => [end.hashKey, { references: end.hub.name }])),
  };
}

/** None under deltas, where a missing row means nothing. */
export function statusModels(
  stage: TableStage,
  { stem, hashKey }: { stem: string; hashKey: string },
  { names, isDeltas }: Drafting,
): DraftedModel[] {
  if (isDeltas) return [];
  const args = { src_pk: hashKey, source_model: stage.name };
  return [{ kind: "status", type: "status_sat", name: names.model("status", stem), args }];
}

interface Referring {
  stage: TableStage;
  own: Identity;
  /** All references of the table. */
  all: readonly ResolvedReference[];
}

/** The link of a reference, then its status satellite. None where the table's own link already says the same. */
export function referenceModels(
  relationship: ResolvedReference,
  referring: Referring,
  drafting: Drafting,
): DraftedModel[] {
  const { stage, own, all } = referring;
  const { names } = drafting;
  const { reference, guesses } = relationship;
  const ends = [...new Set([...own.ends, ...stage.ends(relationship, all, false)])];
  const theirs = relationship.dependentKeys.map((name) => stage.source.nameOf(name));
  const dependentKeys = [...new Set([...own.dependentKeys, ...theirs])];
  if (!reference.table || (ends.length === own.ends.length && dependentKeys.length === own.dependentKeys.length))
    return [];
  const hasRival =
    reference.table === stage.table ||
    all.some((other) => other !== relationship && other.reference.table === reference.table);
  const other = hasRival ? roleOf(reference) : names.entity(reference.table);
  const stem = `${names.stem(stage.table)}_${other}`;
  const hashKey = stage.taken.claim(names.hashKey(`${names.entity(stage.table)}_${other}`, stage.taken));
  const link = linkModel(stage, { name: names.model("link", stem), hashKey }, { ends, dependentKeys }, drafting);
  const statuses = statusModels(stage, { stem, hashKey }, drafting);
  return [
    { ...link, comments: guesses.map(asGuess) },
    ...statuses.map((status) => ({ ...status, options: OF_A_REFERENCE })),
  ];
}
