import { isDeepStrictEqual } from "node:util";
import { type Pairs, pairUp } from "../../base/pairs.ts";
import { listed } from "../../base/words.ts";
import type { Workspace } from "../../load/workspace.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { hasRows, holdsHistory, isEnabled, tableName } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import { type Change, type Finding, finding, worstFirst } from "./change.ts";
import { compareColumns } from "./columns.ts";
import { Differences } from "./difference.ts";
import { handoverFindings } from "./handover.ts";
import { inputFindings } from "./inputs.ts";
import { loadedFindings } from "./loaded-table.ts";
import { rebuiltFindings } from "./rebuilt-table.ts";
import { sourceFindings } from "./sources.ts";
import { storageFindings } from "./storage-changes.ts";
import { versionsOf } from "./version.ts";

/** What loading today's vault does to the tables that the earlier one loaded: the worst first, then by model. */
export function compareVaults(earlier: Workspace, today: Workspace): Change[] {
  const differences = new Differences(versionsOf(earlier, today));
  const { pairs, removed, added } = pairModels(differences);
  const changes: Change[] = [];
  const broken = new Set<string>();
  const report = ({ name }: Model, found: readonly Finding[]) => {
    for (const { impact, message } of found) changes.push({ model: name, impact, message });
  };
  // A PIT or a bridge inherits what happens to the tables that it reads, so those go first.
  for (const [old, now] of pairs.sort(([, a], [, b]) => Number(b.table.keepsHistory) - Number(a.table.keepsHistory))) {
    const storage = storageFindings(old, now, differences.versions);
    const rows = [
      ...rowFindings(old, now, differences, broken),
      ...inputFindings(old, now, differences),
      ...handoverFindings(now.name, differences.versions),
    ];
    if (rows.some(({ impact }) => impact === "breaking")) broken.add(now.name);
    report(old, storage);
    report(now, storage.length + rows.length > 0 ? rows : harmless(old, now));
  }
  for (const model of removed) report(model, [removal(model)]);
  for (const model of added)
    report(model, [finding("safe", `It is a new ${model.type}. No loaded table is affected.`)]);
  return worstFirst(changes.sort((a, b) => Number(a.model > b.model) - Number(a.model < b.model)));
}

/** A model is the same one if it has its name, or its table, or else is so alike that it was renamed. */
function pairModels({ versions, before, after }: Differences): Pairs<Model> {
  const [old, now] = [versions[0].vault, versions[1].vault];
  const columns = ({ table }: Model) => `${table.kind} ${table.columns.map(({ name }) => columnId(name)).sort()}`;
  const roots = (model: Model) =>
    (old.byName.get(model.name) === model ? before : after)
      .sourcesOf(model)
      .map(({ root }) => root)
      .sort();
  return pairUp(
    old.models,
    now.models,
    ({ name }) => name,
    (model) => tableName(model).toLowerCase(),
    (model) => `${columns(model)} ${roots(model)}`,
    ({ table, baseName }) => `${table.kind} ${baseName}`,
    (model) => (model.table.kind === "stage" ? undefined : columns(model)),
    (model) => `${model.table.kind} ${model.table.key.map(columnId)} ${roots(model)} ${hashdiffsOf(model)}`,
  );
}

function hashdiffsOf({ table }: Model): string[] {
  return table.columns
    .filter(({ role }) => role === "hashdiff")
    .flatMap(({ name, from = [name] }) => from.map(columnId));
}

function rowFindings(old: Model, now: Model, differences: Differences, broken: ReadonlySet<string>): Finding[] {
  const isKept = hasRows(old) && holdsHistory(now);
  // Where its history is dropped, `storageFindings` has said all there is to say.
  if (holdsHistory(old) && !isKept && now.table.keepsHistory) return [];
  const columns = compareColumns(old, now, differences);
  if (isKept) return [...loadedFindings(old, now, columns), ...sourceFindings(old, now, differences)];
  return holdsHistory(old) ? loadedFindings(old, now, columns) : rebuiltFindings(old, now, columns, broken);
}

function removal(model: Model): Finding {
  const table = tableName(model);
  if (!holdsHistory(model) || !isEnabled(model))
    return finding("safe", `It is removed. No history depends on its runs. dbt leaves ${table} behind: drop it.`);
  return finding(
    "breaking",
    `It is removed. dbt leaves ${table} in the warehouse but no longer loads it, so its history ends here.`,
    `Put it back, unless the table is retired; if another model takes its place, give that one config: {alias: ${model.name}}.`,
  );
}

/** An edit that does nothing to the rows is still listed, so that its author sees that it was looked at. */
function harmless(old: Model, now: Model): Finding[] {
  const aspects = {
    package: "package",
    model_type: "type",
    arguments: "arguments",
    wrapper: "wrapper",
    config: "effectiveConfig",
    description: "description",
    "column notes": "columnNotes",
    file: "path",
  } as const;
  const changed = Object.entries(aspects).filter(([, key]) => !isDeepStrictEqual(old[key], now[key]));
  const what = listed(changed.map(([label]) => label));
  return what ? [finding("safe", `The change to its ${what} affects no loaded row.`)] : [];
}
