import { cached, groupBy, lazy } from "../../base/collections.ts";
import { readCatalog } from "../../dbt/catalog.ts";
import { WAREHOUSES, type Warehouse } from "../../dbt/warehouses/warehouse.ts";
import { type DataType, parseType } from "../../load/sources/types.ts";
import type { Workspace } from "../../load/workspace.ts";
import { packageNamed } from "../../packages/index.ts";
import type { TechnicalColumns } from "../../packages/vault-form.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { rootOf } from "../../vault/lineage/stages.ts";
import { formerNames, isComputed, namesInInput, originOf, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Column, ColumnRole, Input } from "../../vault/table.ts";
import { castFor, isUnscaled } from "./column-types.ts";
import type { Conventions } from "./conventions.ts";
import type { ColumnRecord, DraftRecord } from "./record.ts";
import { sqlFileOf } from "./sql-files.ts";

/** A hub that a draft loads: a new one, or one of the vault. */
export interface Hub {
  name: string;
  hashKey: string;
  /** Its business key, in the order of the hash. */
  columns: string[];
  types: (DataType | undefined)[];
  /** Set for a hub that the vault has already. */
  existing?: {
    model: Model;
    technical: TechnicalColumns;
    listedColumns: string[];
    /** Whether the view behind its first source removes trailing zeros, as a drafted one does. */
    isTrimmed(): boolean;
  };
}

export interface HubSetting {
  workspace: Workspace;
  conventions: Conventions;
  records: readonly DraftRecord[];
}

/**
 * Whether a value must lose its trailing zeros to be hashed as one part of a hub's key. A hub of the vault that may have
 * hashed such zeros goes on getting them.
 */
export function needsTrim(own: DataType | undefined, { types, existing }: Hub, part: number): boolean {
  if (!isUnscaled(own) || castFor(own, types[part])) return false;
  const mayHaveZeros = !types[part]?.name || isUnscaled(types[part]);
  return !existing || !mayHaveZeros || existing.isTrimmed();
}

/** A hub of the vault that a drafted stage can load, or why it cannot. */
export function loadableHub(model: Model, { workspace, conventions, records }: HubSetting): Hub | string {
  if (packageNamed(model.package)?.hashing.scheme !== conventions.package.hashing.scheme)
    return `${model.package} hashes keys in another way than ${conventions.package.name}`;
  const hub = existingHub(workspace, model, recordedTypes(model, records));
  const theirs = typeof hub === "string" ? undefined : hub.existing?.technical;
  const differs = (role: "loadDate" | "recordSource") =>
    columnId(theirs?.[role] ?? "") !== columnId(conventions.technical[role]);
  if (!theirs || !conventions.form.renamingSource || !(differs("loadDate") || differs("recordSource"))) return hub;
  return `${model.name} has other names for the load date and the record source`;
}

const recordsByStage = cached((records: readonly DraftRecord[]) =>
  groupBy(
    records.flatMap(({ tables }) => tables),
    ({ stage }) => stage,
  ),
);

/** The types of the table from which an earlier draft made the hub. */
function recordedTypes({ table: hub }: Model, records: readonly DraftRecord[]): Map<string, string> {
  const owner = recordsByStage(records)
    .get(hub.inputs[0]?.name ?? "")
    ?.find(({ hashKey }) => hub.key.includes(hashKey));
  const isKey = ([name]: ColumnRecord) => owner?.key.includes(name);
  return new Map(owner?.columns.filter(isKey).map(([name, type, staged = name]) => [columnId(staged), type]));
}

/** A hub of the vault, or why a draft cannot hash a key as its sources do. `types` are known from an earlier draft. */
function existingHub(workspace: Workspace, model: Model, types?: ReadonlyMap<string, string>): Hub | string {
  const { table, name } = model;
  const inRole = (role: ColumnRole) => table.columns.filter((column) => column.role === role);
  const [[input], [hashKey, otherKey], [loadDate], [recordSource]] = [
    rowInputs(table),
    inRole("key"),
    inRole("load-date"),
    inRole("record-source"),
  ];
  if (table.isOpaque || !input || !hashKey || otherKey || !loadDate || !recordSource)
    return `${name} does not show its key, load date and record source`;
  if (inRole("extra").length > 0) return `${name} has extra columns, which a drafted stage does not give`;
  const businessKey = inRole("business-key");
  const parts = hashedParts(workspace, input, hashKey, businessKey);
  if (!parts) return `${input.name} does not hash ${hashKey.name} from exactly the business key of ${name}`;
  return {
    name,
    hashKey: hashKey.name,
    columns: parts.map((column) => column.name),
    types: parts.map((column) => {
      const text = types?.get(columnId(column.name)) ?? catalogType(workspace, model, input, column);
      return text === undefined ? undefined : parseType(text);
    }),
    existing: {
      model,
      technical: { loadDate: loadDate.name, recordSource: recordSource.name },
      listedColumns: businessKey.map((column) => column.name),
      isTrimmed: lazy(() => trimsZeros(workspace, input)),
    },
  };
}

function trimsZeros(workspace: Workspace, input: Input): boolean {
  const text = sqlFileOf(workspace, rootOf(workspace.vault, input))?.text ?? "";
  return Object.values<Warehouse>(WAREHOUSES).some(({ trimScale }) => trimScale && text.includes(trimScale));
}

function hashedParts({ vault }: Workspace, input: Input, hashKey: Column, businessKey: Column[]): Column[] | undefined {
  const origin = originOf(vault, input, namesInInput(hashKey, input)[0] ?? hashKey.name);
  if (!isComputed(origin) || origin.formula.hash?.purpose !== "key") return undefined;
  const namesOf = (column: Column) =>
    namesInInput(column, input).flatMap((name) => formerNames(vault, originOf(vault, input, name), name).map(columnId));
  const { operands } = origin.formula;
  const parts = operands.flatMap(
    ({ kind, text }) =>
      businessKey.find((column) => kind === "column" && namesOf(column).includes(columnId(text))) ?? [],
  );
  return parts.length === operands.length && new Set(parts).size === businessKey.length ? parts : undefined;
}

function catalogType({ project, vault }: Workspace, hub: Model, input: Input, column: Column): string | undefined {
  const typeIn = (relation: { name: string; source?: string }, name: string) =>
    readCatalog(project)
      .value?.find(relation)
      ?.columns()
      .find((found) => columnId(found.name) === columnId(name))?.type;
  const [staged = column.name] = namesInInput(column, input);
  const isRaw = originOf(vault, input, staged) === "raw";
  return (
    typeIn(hub, column.name) ?? typeIn(input, staged) ?? (isRaw ? typeIn(rootOf(vault, input), staged) : undefined)
  );
}
