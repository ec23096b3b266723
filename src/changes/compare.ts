import { type Pairs, pairUp } from "../base/pairs.ts";
import { adaptersOf } from "../dbt/adapters.ts";
import type { Workspace } from "../load/workspace.ts";
import { columnId } from "../syntax/sql/names.ts";
import { columnsInRole } from "../vault/columns.ts";
import { hasRows, holdsHistory, tableName } from "../vault/history.ts";
import type { Model } from "../vault/model.ts";
import type { ModelChange, ModelEdit } from "./change.ts";
import { Differences } from "./difference.ts";
import { columnChanges } from "./find/columns.ts";
import { handoverChanges } from "./find/handover.ts";
import { inputChanges } from "./find/inputs.ts";
import { loadChanges } from "./find/loading.ts";
import { addOrphans } from "./find/orphans.ts";
import { sourceChanges } from "./find/sources.ts";
import { sqlTableChanges } from "./find/sql-tables.ts";
import { storageChanges } from "./find/storage.ts";
import { declaredPredecessor } from "./renames.ts";
import { versionsOf } from "./version.ts";

export interface Comparison {
  changes: ModelChange[];
  /** Both vaults, with their recipes. */
  differences: Differences;
}

/** What differs between the vault that loaded the tables and today's. */
export function compareVaults(earlier: Workspace, today: Workspace): Comparison {
  const differences = new Differences(versionsOf(earlier, today));
  const { pairs, removed, added } = pairModels(differences);
  const edits = pairs.map(([old, now]) => editOf(old, now, differences));
  addOrphans(edits, differences);
  const adapters = adaptersOf(today.project);
  const changes = [
    ...edits,
    ...sqlTableChanges(differences),
    ...removed.map((old): ModelChange => ({ kind: "removed", old, table: tableName(old, adapters) })),
    ...added.map((now): ModelChange => ({ kind: "added", now })),
  ];
  return { changes, differences };
}

function editOf(old: Model, now: Model, differences: Differences): ModelEdit {
  const { versions } = differences;
  const isKept = hasRows(old) && holdsHistory(now);
  // Where its history is dropped, nothing else matters.
  const isDropped = holdsHistory(old) && !isKept && now.table.keepsHistory;
  const isLoaded = isKept || holdsHistory(old);
  const storage = storageChanges(old, now, versions);
  const columns = isDropped ? [] : columnChanges(old, now, isLoaded, differences);
  const loading = [
    ...(isKept ? [...sourceChanges(old, now, differences), ...loadChanges(old, now, differences)] : []),
    ...inputChanges(old, now, versions),
    ...handoverChanges(now.name, versions),
  ];
  return { kind: "edited", old, now, isLoaded, storage, columns, loading };
}

/** Pairs models by `renamed_from`, then by name, then by table name. The rest are paired if they look like a rename. */
function pairModels({ versions, before, after }: Differences): Pairs<Model> {
  const [old, now] = [versions[0].vault, versions[1].vault];
  const adapters = adaptersOf(versions[1].project);
  const columns = ({ table }: Model) => `${table.kind} ${table.columns.map(({ name }) => columnId(name)).sort()}`;
  const isOld = (model: Model) => old.byName.get(model.name) === model;
  const roots = (model: Model) => {
    const sources = (isOld(model) ? before : after).sourcesOf(model);
    return sources.map(({ root }) => root).sort();
  };
  return pairUp(
    old.models,
    now.models,
    (model) => (isOld(model) ? model : declaredPredecessor(model, old))?.name,
    ({ name }) => name,
    (model) => tableName(model, adapters).toLowerCase(),
    (model) => `${columns(model)} ${roots(model)}`,
    ({ table, baseName }) => `${table.kind} ${baseName}`,
    (model) => (model.table.kind === "stage" ? undefined : columns(model)),
    (model) => `${model.table.kind} ${model.table.key.map(columnId)} ${roots(model)} ${hashdiffsOf(model)}`,
  );
}

function hashdiffsOf({ table }: Model): string[] {
  return columnsInRole(table, "hashdiff").flatMap(({ name, from = [name] }) => from.map(columnId));
}
