import { cached } from "../../../base/collections.ts";
import { wordsOf } from "../../../base/names.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { loadsInPlace } from "../../../vault/history.ts";
import { holdsCodes } from "../../../vault/kinds.ts";
import { type Makeup, makeupOf } from "../../../vault/lineage/makeup.ts";
import { formerNames, namesInInput, type Origin, originOf, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Column, Input } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";

/** A table's load date, as one of its sources gives it. */
export interface LoadDate {
  column: Column;
  origin: Origin;
  makeup: Makeup;
  /** Its name in the source, then the columns that it is a rename or a mere conversion of, the oldest last. */
  names: readonly string[];
  ids: ReadonlySet<string>;
  /** Whether it surely tells when a row was loaded. Any other may be a business date that serves as one. */
  isTechnical: boolean;
}

const OF_LOADING =
  /^(load(ed|ing|date|time|datetime|ts|dts)?|ldts|ingest\w*|extract\w*|etl|elt|synced|staged|batch|landed|emitted)$/;

export function loadDateOf(vault: Vault, { table }: Model, input: Input): LoadDate | undefined {
  const column = table.columns.find(({ role }) => role === "load-date");
  if (!column) return undefined;
  const [read = column.name] = namesInInput(column, input);
  const known = knownIn(vault);
  const id = `${input.source}.${input.name}.${read}`;
  const traced = known.get(id) ?? trace(vault, input, read);
  known.set(id, traced);
  return { column, ...traced };
}

/** The load dates that order a table's versions, or that its high-water mark is made of. */
export function decisiveLoadDates(vault: Vault, model: Model): LoadDate[] {
  const { table } = model;
  if ((table.kind !== "satellite" && !table.skipsOldRows) || holdsCodes(table) || !loadsInPlace(model)) return [];
  return rowInputs(table)
    .flatMap((input) => loadDateOf(vault, model, input) ?? [])
    .filter(({ column }) => table.skipsOldRows || table.grain.some((name) => isSameColumn(name, column.name)));
}

const knownIn = cached((_: Vault) => new Map<string, Omit<LoadDate, "column">>());

function trace(vault: Vault, input: Input, read: string): Omit<LoadDate, "column"> {
  const origin = originOf(vault, input, read);
  const makeup = makeupOf(vault, origin, read);
  const technical = makeup.columns.filter((name) => wordsOf(name).some((word) => OF_LOADING.test(word)));
  const names = [...new Set([...formerNames(vault, origin, read), ...technical])];
  const isTechnical = makeup.columns.length === 0 || technical.length > 0;
  return { origin, makeup, names, ids: new Set(names.map(columnId)), isTechnical };
}
