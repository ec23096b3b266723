// New hubs, links and satellites, and new sources for a hub.

import { singular } from "../../../../base/names.ts";
import { roleOf } from "../../../../changes/draft/names.ts";
import { plainWord } from "../../../../changes/draft/spelling.ts";
import type { DraftedModel } from "../../../../changes/draft/table-stage.ts";
import { bestKeyOf } from "../../../../load/sources/table.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { packageNamed } from "../../../../packages/index.ts";
import { columnId } from "../../../../syntax/sql/names.ts";
import { columnNamed, namesInInput, rowInputs } from "../../../../vault/lineage/walk.ts";
import type { Model } from "../../../../vault/model.ts";
import { parentOfKey } from "../../../../vault/relationships.ts";
import type { Vault } from "../../../../vault/vault.ts";
import type { RawTable } from "../raw-tables.ts";
import { storedIn } from "../source-views.ts";
import type { Action } from "./action.ts";
import { Addition } from "./addition.ts";
import { askEnds, askLoading, type End, hashOf, isLoaded, loadHubs, tableWithKeys } from "./ends.ts";
import { askFeed, type Feed, formulaIn } from "./feed.ts";
import { Obstacle } from "./form.ts";
import { askDependentKey, grainWarnings } from "./grain.ts";
import { entityOf, freeKeys, hashName, ofKind, stemIn } from "./hash-names.ts";
import { askColumns, isLoadedFrom, keyOf, keysIn, likelyColumns } from "./keys.ts";
import { askParent } from "./marts.ts";
import { subjectOf } from "./models.ts";
import { stemOf } from "./naming.ts";
import { Staging } from "./staging.ts";

/** The config of a model of this kind that loads from the same table is the likeliest. */
function nearest(vault: Vault, kind: string, feed: Feed): (Model | undefined)[] {
  const alike = ofKind(vault, kind);
  const isFed = (model: Model) => isLoadedFrom(model, feed);
  return [alike.findLast(isFed), vault.models.findLast(isFed), alike.at(-1), feed.stage];
}

export const addHub: Action = async (form, { workspace, tables }) => {
  const { vault } = workspace;
  const all = await tables();
  const feed = askFeed(form, workspace, all, { table: all.find(({ stages }) => stages.length === 0) });
  const stated = isStaged(feed, vault) ? [] : bestKeyOf(feed.raw.table);
  const key = form.list({
    name: "key",
    label: "Business key",
    options: feed.columns,
    suggestion: feed.columns
      .map(({ value }) => value)
      .filter((name) => stated.some((part) => columnId(part) === columnId(name))),
    takesOthers: true,
    empty: "Choose the columns by which the business knows it.",
  });
  const addition = Addition.ask(form, workspace, nearest(vault, "hub", feed), feed.stage);
  const staging = new Staging(form, feed, addition);
  const byKey = roleOf({ columns: key, targetColumns: [] });
  const isNamedByKey = key.length === 1 && byKey !== plainWord(key[0] ?? "", "role");
  const name = addition.askName(
    form,
    "hub",
    ...(isNamedByKey && !stated.includes(key[0] ?? "") ? [byKey] : []),
    entityOf(feed.raw),
  );
  return {
    summary: `Add ${name}`,
    model: name,
    make(edits) {
      const columns = key.map(staging.nameOf);
      const hashKey = staging.hash(freeKeys(vault, "hub", stemIn(name, addition.prefixOf("hub")), columns), columns);
      const use = addition.conventions.form.hub({ key: hashKey, columns, stages: [staging.name] }, staging.technical);
      staging.finish(edits, [{ ...use, kind: "hub", name }]);
    },
  };
};

/** Whether a hub has the table's own key already. */
function isStaged(feed: Feed, vault: Vault): boolean {
  const key = bestKeyOf(feed.raw.table).map(columnId);
  return ofKind(vault, "hub").some(
    (hub) => isLoadedFrom(hub, feed) && keysIn(vault)(hub)?.aliases.every((ids) => ids.some((id) => key.includes(id))),
  );
}

export const addLink: Action = async (form, { workspace, tables }) => {
  const { vault } = workspace;
  if (ofKind(vault, "hub").length === 0)
    throw new Obstacle("A link relates hubs, and the vault has none yet. Add a hub first.");
  const all = await tables();
  const feed = askFeed(form, workspace, all, {
    table: tableWithKeys(all, workspace) ?? tableOf(form.given("near"), all, vault),
  });
  const ends = askEnds(form, feed, workspace);
  const held = ends.flatMap(({ columns }) => columns);
  const dependentKey = askDependentKey(form, feed, held, workspace);
  const loaded = askLoading(form, ends, feed, workspace);
  const [first] = ends;
  const addition = Addition.ask(form, workspace, nearest(vault, "link", feed), feed.stage ?? first?.key.hub);
  const staging = new Staging(form, feed, addition, first?.key.hub);
  const name = addition.askName(form, "link", ...linkStems(ends, entityOf(feed.raw)));
  return {
    summary: `Add ${name}`,
    model: name,
    make(edits) {
      const hashed = ends.map((end) => ({ ...end, hashKey: hashOf(end, staging, vault) }));
      const dependentKeys = dependentKey.map(staging.nameOf);
      const ofHubs = ends.flatMap(({ key, columns }) => key.partsFor(columns.map(staging.nameOf)));
      const parts = [...new Set([...ofHubs, ...dependentKeys])];
      const key = staging.hash(freeKeys(vault, "link", stemIn(name, addition.prefixOf("link")), parts), parts);
      loadHubs(loaded, staging, vault);
      const design = { key, columns: hashed.map(({ hashKey }) => hashKey), dependentKeys, stages: [staging.name] };
      const roles = hashed.filter((end) => end.hashKey !== end.key.hashKey);
      const columns = Object.fromEntries(roles.map((end) => [end.hashKey, { references: end.key.hub.name }]));
      const link: DraftedModel = {
        ...addition.conventions.form.link(design, staging.technical),
        kind: "link",
        name,
        columns,
      };
      staging.finish(edits, [link]);
    },
  };
};

/** A link is named after its hubs, or else after their roles, or after its table. */
function linkStems(ends: readonly End[], fallback: string): string[] {
  const hubs = ends.map(({ key }) => singular(stemOf(key.hub)));
  const roles = ends.map(({ columns }, index) => {
    const role = roleOf({ columns, targetColumns: [] });
    return role === plainWord(columns.at(-1) ?? "", "role") ? hubs[index] : role;
  });
  const stems = [hubs, roles].filter((words) => new Set(words).size === words.length).map((words) => words.join("_"));
  return stems[0] ? [...new Set(stems)] : [fallback];
}

/** The table from which a model first loads. */
function tableOf(name: string | undefined, tables: readonly RawTable[], vault: Vault): RawTable | undefined {
  const stage = vault.byName.get(name ?? "")?.table.inputs[0]?.name;
  return tables.find(({ stages }) => stages.some((model) => model.name === stage));
}

/** The name under which a feed's stage has a table's key, if it has it. */
function stagedKey({ table }: Model, feed: Feed, workspace: Workspace): string | undefined {
  const column = columnNamed(table, table.key[0] ?? "");
  const input = rowInputs(table).find(({ name }) => name === feed.stage?.name);
  if (column && input) return namesInInput(column, input)[0];
  return column && table.kind !== "hub" && formulaIn(feed, workspace, column.name) ? column.name : undefined;
}

export const addSatellite: Action = async (form, { workspace, tables }) => {
  const { vault } = workspace;
  const all = await tables();
  const asked = all.find(({ name }) => name === form.given("table"));
  const isFed = (model: Model) =>
    model.table.keepsHistory && model.table.kind !== "satellite" && tableOf(model.name, all, vault) === asked;
  const parent = askParent(form, vault, ["hub", "link"], asked && vault.models.find(isFed));
  const stages = rowInputs(parent.table).map(({ name }) => name);
  const feed = askFeed(form, workspace, all, { table: tableOf(parent.name, all, vault), stages });
  const staged = stagedKey(parent, feed, workspace);
  if (!staged && parent.table.kind !== "hub")
    throw new Obstacle(`Choose a table and a stage that ${parent.name} loads from: ${stages.join(", ")}.`);
  const key = staged ? undefined : keyOf(parent, vault);
  const ends = key ? [{ key, columns: askColumns(form, key, feed, likelyColumns(key, feed, workspace, true)) }] : [];
  const loaded = askLoading(form, ends, feed, workspace);
  const isStored = storedIn(feed.raw, workspace);
  const isFree = (name: string) =>
    !isStored(name) && !formulaIn(feed, workspace, name) && !ends[0]?.columns.includes(name);
  const payload = form.list({
    name: "payload",
    label: "Payload",
    options: feed.columns.filter(({ value }) => !isTechnical(value, parent)),
    suggestion: feed.columns.map(({ value }) => value).filter((name) => isFree(name) && !isTechnical(name, parent)),
    takesOthers: true,
    empty: "Choose the columns whose history it keeps.",
    help: "Those that nothing stores yet are suggested.",
  });
  const siblings = ofKind(vault, "satellite").filter((model) => parentOfKey(vault, model) === parent);
  const addition = Addition.ask(form, workspace, [siblings.at(-1), parent], feed.stage ?? parent);
  const staging = new Staging(form, feed, addition, parent);
  const name = addition.askName(
    form,
    "satellite",
    stemOf(parent),
    `${stemOf(parent)}_${plainWord(feed.raw.relation.source ?? feed.raw.table.name, "table")}`,
  );
  return {
    summary: `Add ${name}`,
    model: name,
    make(edits) {
      const held = [...(staged ? [staged] : ends.flatMap((end) => end.columns)), staging.loadDateColumn];
      edits.notes.push(...grainWarnings(parent, feed, held, workspace));
      const columns = payload.map(staging.nameOf);
      const hashKey = staged ?? (ends[0] ? hashOf(ends[0], staging, vault) : "");
      loadHubs(loaded, staging, vault);
      const hashdiff = staging.hash(
        [hashName(vault, "satellite", stemIn(name, addition.prefixOf("satellite")), columns)],
        columns,
        true,
      );
      const design = {
        key: hashKey,
        hashdiff,
        multiActiveKey: [],
        payload: columns,
        stage: staging.name,
        dated: staging.isDated,
      };
      const use = addition.conventions.form.satellite(design, staging.technical);
      const notes = parent.table.key.map(columnId).includes(columnId(hashKey))
        ? {}
        : { [hashKey]: { references: parent.name } };
      staging.finish(edits, [{ ...use, kind: "satellite", name, columns: notes }], siblings.at(-1) ?? parent);
    },
  };
};

function isTechnical(column: string, { table }: Model): boolean {
  const role = columnNamed(table, column)?.role;
  return role === "load-date" || role === "record-source";
}

export const addHubSource: Action = async (form, context) => {
  const { workspace } = context;
  const { vault } = workspace;
  const hub = subjectOf(form, context);
  form.title = `Add a source to ${hub.name}`;
  const key = keyOf(hub, vault);
  const all = await context.tables();
  const isOther = ({ stages }: RawTable) =>
    !stages.some((stage) => rowInputs(hub.table).some(({ name }) => name === stage.name));
  const hasKey = ({ table }: RawTable) =>
    key.aliases.every((ids) => table.columns.some(({ name }) => ids.includes(columnId(name))));
  const feed = askFeed(form, workspace, all, { table: all.filter(isOther).find(hasKey) ?? all.find(isOther) });
  const end = { key, columns: askColumns(form, key, feed, likelyColumns(key, feed, workspace, true)) };
  if (isLoaded(end, feed, workspace)) form.reject(`${hub.name} loads this key from ${feed.stage?.name} already.`);
  const addition = new Addition(workspace, hub.configFile, packageNamed(feed.stage?.package ?? hub.package));
  const staging = new Staging(form, feed, addition, hub);
  return {
    summary: `Load ${hub.name} from ${feed.raw.name}`,
    make(edits) {
      loadHubs([end], staging, vault);
      staging.finish(edits, []);
    },
  };
};
