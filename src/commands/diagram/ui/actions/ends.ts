// The hubs that a new link or satellite leads to.

import { singular } from "../../../../base/names.ts";
import { readOnlyReason } from "../../../../changes/edits/edits.ts";
import { readersOf } from "../../../../changes/edits/mentions.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { columnId } from "../../../../syntax/sql/names.ts";
import { stageChain } from "../../../../vault/lineage/stages.ts";
import { formerNames, namesInInput, originOf, rowInputs } from "../../../../vault/lineage/walk.ts";
import type { Model } from "../../../../vault/model.ts";
import type { Input, Relation } from "../../../../vault/table.ts";
import type { Vault } from "../../../../vault/vault.ts";
import type { RawTable } from "../raw-tables.ts";
import type { Feed } from "./feed.ts";
import type { Form } from "./form.ts";
import { freeKeys, ofKind } from "./hash-names.ts";
import { askColumns, type HubKey, keyOf, keysIn, likelyColumns, roleIn } from "./keys.ts";
import { stemOf } from "./naming.ts";
import type { Staging } from "./staging.ts";

/** Pairs of a table and a hub. */
const MOST_TRIED = 2000;
const ORDINALS = ["First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth"];

/** A hub as the columns of one table hold its key. */
export interface End {
  key: HubKey;
  columns: string[];
}

/** Hashes a hub's key in the stage: under the hub's name for it, or else under that of its role. */
export function hashOf({ key, columns }: End, staging: Staging, vault: Vault): string {
  const staged = columns.map(staging.nameOf);
  const role = roleIn(staged, key.columns);
  const stem = singular(stemOf(key.hub));
  const roleKeys = freeKeys(vault, "hub", role.includes(stem) ? role : `${role}_${stem}`, staged);
  return staging.hash([key.hashKey, ...roleKeys], key.partsFor(staged));
}

/** Whether the hub loads this very key from the feed already, perhaps through a further stage. */
export function isLoaded({ key: { hub }, columns }: End, { stage }: Feed, { vault }: Workspace): boolean {
  const sourceOf = (relation: Relation, name: string) =>
    columnId(formerNames(vault, originOf(vault, relation, name), name).at(-1) ?? name);
  const businessKey = hub.table.columns.filter(({ role }) => role === "business-key");
  const takesColumns = (input: Input, from: Model) =>
    businessKey.every(
      (column, index) => sourceOf(input, namesInInput(column, input)[0] ?? "") === sourceOf(from, columns[index] ?? ""),
    );
  return rowInputs(hub.table).some(
    (input) => stage && stageChain(vault, input).includes(stage) && takesColumns(input, stage),
  );
}

export function askLoading(form: Form, ends: readonly End[], feed: Feed, workspace: Workspace): End[] {
  const lacking = ends.filter((end) => !isLoaded(end, feed, workspace) && !readOnlyReason(end.key.hub));
  const label = `Also load ${[...new Set(lacking.map(({ key }) => key.hub.name))].join(" and ")} from this table`;
  const help = "Otherwise a key that only this table has would be in no hub.";
  return lacking.length > 0 && form.flag({ name: "loadsHubs", label, help, suggestion: true }) ? lacking : [];
}

export function loadHubs(ends: readonly End[], staging: Staging, vault: Vault): void {
  for (const end of ends) staging.load(end.key, hashOf(end, staging, vault), end.columns.map(staging.nameOf));
}

/** The hubs whose keys a feed seems to have, its own first. */
function likelyHubs(feed: Feed, workspace: Workspace): Model[] {
  const { vault } = workspace;
  const likely = ofKind(vault, "hub").filter((hub) => {
    const key = keysIn(vault)(hub);
    return key && likelyColumns(key, feed, workspace).every(Boolean);
  });
  const isTablesOwn = ({ table }: Model) => Number(table.inputs[0]?.name === feed.stage?.name);
  return likely.sort((a, b) => isTablesOwn(b) - isTablesOwn(a));
}

/** A table that seems to hold the keys of two hubs, and loads no link yet. A large project is not searched to its end. */
export function tableWithKeys(tables: readonly RawTable[], workspace: Workspace): RawTable | undefined {
  const { vault } = workspace;
  const hasLink = (stage: Model) => readersOf(vault, stage).some(({ table }) => table.kind === "link");
  const unlinked = tables.filter(({ stages }) => !stages.some(hasLink));
  return unlinked.slice(0, MOST_TRIED / ofKind(vault, "hub").length).find((raw) => {
    const columns = raw.table.columns.map(({ name }) => ({ value: name }));
    return likelyHubs({ raw, stage: raw.stages[0], columns }, workspace).length > 1;
  });
}

export function askEnds(form: Form, feed: Feed, workspace: Workspace): End[] {
  const { vault } = workspace;
  const [hubs, likely] = [ofKind(vault, "hub"), likelyHubs(feed, workspace)];
  const ends: End[] = [];
  for (const [index, ordinal] of ORDINALS.entries()) {
    const isRequired = index < 2;
    const field = `hub ${index + 1}`;
    const chosen = form.choice({
      name: field,
      label: `${ordinal} hub`,
      options: [...(isRequired ? [] : [{ value: "", label: "None" }]), ...hubs.map(({ name }) => ({ value: name }))],
      suggestion: isRequired ? likely.find((hub) => !ends.some(({ key }) => key.hub === hub))?.name : "",
      unanswered: isRequired ? "Choose a hub." : undefined,
      keepsLaterAnswers: true,
    });
    const hub = hubs.find(({ name }) => name === chosen);
    if (!hub && !isRequired) break;
    if (!hub) continue;
    const key = keyOf(hub, vault);
    const earlier = ends.filter((end) => end.key === key);
    const columns = askColumns(form, key, feed, earlier.length > 0 ? [] : likelyColumns(key, feed, workspace), field);
    if (earlier.some((end) => end.columns.join() === columns.join()))
      form.reject("The link has this key already. Choose the column of another role.");
    ends.push({ key, columns });
  }
  return ends;
}
