// The changes of a source table that an update refuses, or that its owner must look at.
import { groupBy } from "../../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import { listed } from "../../../base/words.ts";
import { columnOf, qualifiedName, type SourceTable, sameColumns } from "../../../load/sources/table.ts";
import { typeText } from "../../../load/sources/types.ts";
import { periodNames } from "../../../packages/marts/period-names.ts";
import { shellWord } from "../../../syntax/shell.ts";
import type { Vault } from "../../../vault/vault.ts";
import { isStatedKey, type TableRecord } from "../record.ts";
import { isSameTarget, recordOfReference, type TableChange } from "./table-change.ts";

export const BESIDE =
  "Otherwise offer the table under another name, such as a view. It is then drafted beside the loaded one.";

function renamedFlag({ name }: SourceTable, from: string, to: string): string {
  return `--renamed ${shellWord(`${name}.${from}=${to}`)}`;
}

export function refusal({ table }: TableChange, what: string, hint: string): Diagnostic {
  const message = `${qualifiedName(table)} cannot be updated: ${what}. Its loaded rows have hashes of the old key, which new rows would not join.`;
  return diagnostic("cannot-update", message, table.locate(), hint);
}

/** `chosen` is what --business-key says today. */
export function changedKey(change: TableChange, chosen: readonly string[] | undefined): Diagnostic[] {
  const { table, known, lost, added } = change;
  const identity = [...known.key, ...(known.loadDate ? [known.loadDate] : []), ...joinColumns(known)];
  const missing = lost.find(({ name }) => identity.includes(name));
  if (missing) {
    const successor = table.primaryKey.find((name) => added.some((column) => column.name === name)) ?? added[0]?.name;
    const hint = `If it is only renamed, run again with ${renamedFlag(table, missing.name, successor ?? "NEW")}. ${BESIDE}`;
    return [refusal(change, `its key has lost ${missing.name}`, hint)];
  }
  const [was, now] = [listed(known.key), listed(table.primaryKey)];
  const chosenKey = chosen?.filter((name) => name !== known.loadDate) ?? known.key;
  if (chosen && !sameColumns(chosenKey, known.key)) {
    const hint = "Remove the flag. Before the first load, draft again instead.";
    return [refusal(change, `--business-key changes its key from ${was} to ${listed(chosen)}`, hint)];
  }
  const isStated = isStatedKey(table, known.key, known.loadDate);
  const hasOtherPrimary = known.primaryKey.length > 0 && !sameColumns(known.primaryKey, table.primaryKey);
  if (!chosen && (hasOtherPrimary || (!isStated && !known.isKeyChosen))) {
    const what =
      hasOtherPrimary && now
        ? `its primary key has changed from ${listed(known.primaryKey)} to ${now}`
        : `${was} is no longer its key`;
    const flag = `--business-key ${shellWord(`${table.name}=${known.key.join(",")}`)}`;
    return [refusal(change, what, `If ${was} still identifies a row, run again with ${flag}. ${BESIDE}`)];
  }
  const optional = joinColumns(known).find((name) => !known.key.includes(name) && columnOf(table, name)?.nullable);
  return optional ? [refusal(change, `${optional}, a part of its link's key, may now be null`, BESIDE)] : [];
}

function joinColumns({ references }: TableRecord): string[] {
  return references.filter(({ isJoin }) => isJoin).flatMap(({ columns }) => columns);
}

/** Asks whether a foreign key's column is renamed. A wrong guess would end its link, or give it another meaning. */
export function unclearReferences({ table, known, inDoubt, added }: TableChange): Diagnostic[] {
  const isAdded = (name: string) => added.some((column) => column.name === name);
  return inDoubt.flatMap(({ name }) => {
    const was = known.references.find(({ columns }) => columns.includes(name));
    const now = was && table.references.find((found) => isSameTarget(found, was) && !recordOfReference(found, known));
    const successor = now?.columns[was?.columns.indexOf(name) ?? -1];
    if (!was || successor === undefined || !isAdded(successor)) return [];
    const message = `${qualifiedName(table)} loses ${name} and gains ${successor}, and both refer to ${was.target}. Is that a rename?`;
    const hint = `If it is, run again with ${renamedFlag(table, name, successor)}, and the link goes on. If not, with ${renamedFlag(table, name, "")}`;
    return diagnostic("cannot-update", message, table.locate(), hint);
  });
}

/** The old link would load the keys of one table into the hub of another. `described` has the qualified names of all tables. */
export function redirectedReferences(change: TableChange, described: ReadonlySet<string>, vault: Vault): Diagnostic[] {
  const { table, known } = change;
  const stated = new Set(table.references.map((reference) => recordOfReference(reference, known)));
  const ended = known.references.filter((was) => !stated.has(was) && described.has(was.target));
  return ended.flatMap(({ columns, target, link, isJoin }) => {
    const now = table.references.find(
      (found) => sameColumns(found.columns, columns) && !recordOfReference(found, known),
    );
    if (!now) return [];
    const what = `the foreign key on ${listed(columns)} now refers to ${qualifiedName(now.target)}, and no longer to ${target}`;
    if (isJoin) return refusal(change, what, `If the values are still keys of ${target}, describe it so. ${BESIDE}`);
    if (link === undefined || !vault.byName.has(link)) return [];
    const message = `In ${qualifiedName(table)}, ${what}. ${link} would load its values as keys of ${target}.`;
    const hint = `Remove ${link} and its status satellite, take that key out of its hub's sources, and run the command again. Loaded tables stay in the warehouse.`;
    return diagnostic("cannot-update", message, table.locate(), hint);
  });
}

/** Queries of the rebuild would go on running, with the table's own column in place of the period. */
export function movedPeriod({ table, known, staying, renamed, lost, added }: TableChange): Diagnostic[] {
  const kept = [...lost.map(({ name }) => name), ...(known.former ?? []).map(([name]) => name)];
  const both = [...staying, ...renamed];
  const before = periodNames([...kept, ...both.map(({ was }) => was.name)]);
  const now = periodNames([...kept, ...[...both.map((pair) => pair.now), ...added].map(({ name }) => name)]);
  if (before.from === now.from) return [];
  const message = `The rebuild of ${qualifiedName(table)} now has its period in ${now.from} and ${now.to}, since the table's own columns keep their names.`;
  const hint = `Change the queries that read ${before.from} and ${before.to} as its period.`;
  return [diagnostic("period-renamed", message, table.locate(), hint)];
}

/** A lost and a new column may be one that is renamed. A warning will do, since a migration keeps a dropped column. */
export function possibleRenames({ table, inDoubt, added }: TableChange): Diagnostic[] {
  if (inDoubt.length === 0 || added.length === 0) return [];
  const pairs = inDoubt.flatMap((was) => added.map((now) => ({ was, now })));
  const alike = pairs.filter(({ was, now }) => was.type === typeText(now.type));
  const flags = (alike.length > 0 ? alike : pairs)
    .slice(0, 4)
    .map(({ was, now }) => renamedFlag(table, was.name, now.name));
  const [gone, come] = [inDoubt, added].map((columns) => listed(columns.map(({ name }) => name)));
  const message = `${qualifiedName(table)} loses ${gone} and gains ${come}. Is that a rename? The update assumes that it is not.`;
  const hint = `If it is, run the command again before migrate, with ${flags.join(" or ")}\nThat writes renamed_from on the satellite's column, which you can also do by hand.`;
  return [diagnostic("possible-rename", message, table.locate(), hint)];
}

export function goneTable(known: TableRecord, config: string): Diagnostic {
  const message = `${qualifiedName(known)} is no longer described. Its models stay, and ${known.stage} fails if the table is gone.`;
  const hint =
    "If it is, remove its entries and take its stage out of the hubs' sources. Its loaded tables stay in the warehouse.";
  return diagnostic("source-table-gone", message, { file: config }, hint);
}

/** The views and key lists that look a key up name the columns of its table too. */
export function lookedUpColumns(changes: readonly TableChange[], records: readonly TableRecord[]): Diagnostic[] {
  const referring = groupBy(
    records.flatMap(({ references }) => references),
    ({ target }) => target,
  );
  return changes.flatMap(({ table, known, lost, renamed }) => {
    const newName = (name: string) => renamed.find(({ was }) => was.name === name)?.now.name ?? name;
    const lookups = (referring.get(qualifiedName(known)) ?? [])
      .map(({ targetColumns }) => targetColumns.map(newName))
      .filter((columns) => !known.key.every((name) => columns.includes(name)));
    const isListed = known.keyList !== undefined;
    const used =
      lookups.length > 0 || isListed ? [...lookups.flat(), ...known.key, ...(isListed ? known.primaryKey : [])] : [];
    const going = [...lost, ...renamed.map(({ was }) => was)].find(({ name }) => used.includes(newName(name)));
    if (!going) return [];
    const message = `${qualifiedName(table)} cannot be updated: other tables look its key up with ${going.name}, which it no longer has.`;
    return diagnostic(
      "cannot-update",
      message,
      table.locate(),
      `Give the column its old name where it is landed. ${BESIDE}`,
    );
  });
}
