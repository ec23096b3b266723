// What makes two rows of a hub or link the same key, apart from their hash.

import { cached, groupBy } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { sqlTokens } from "../../syntax/sql/tokens.ts";
import { namesInRole } from "../../vault/columns.ts";
import { namesCollisionCode, namesDependentKey } from "../../vault/key-names.ts";
import { constantOf, type Makeup } from "../../vault/lineage/makeup.ts";
import { rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Vault } from "../../vault/vault.ts";
import { type Staged, stagedFor } from "./staged.ts";
import { isComputedByWrapper } from "./wrapping.ts";

export interface Identity {
  /** The stored columns that tell keys apart. One that may be null has the text that stands for null. */
  parts: { column: string; null_as?: string }[];
  /** How many hashes one value of those may have: one for each collision code that is not stored. */
  mostHashes: number;
  /** Whether the hash also has a column that is not stored, and that may or may not tell keys apart. */
  hidesPart: boolean;
  /** Whether the hash is made of the business key alone. */
  isPlain: boolean;
}

/** What one source hashes into the key, beyond the business key or the foreign keys. */
interface ExtraParts {
  /** The table's columns that hold some of it. */
  stored: string[];
  /** The constants and the raw columns that none holds. */
  codes: string[];
  columns: string[];
}

const NULL_TEXT = "^^";

/** Undefined where the stored columns cannot tell whether two hashes stand for one key. */
export function identityOf(vault: Vault, model: Model): Identity | undefined {
  return knownIn(vault)(model);
}

const knownIn = cached((vault: Vault) => cached((model: Model) => findIdentity(vault, model)));

/** The raw columns that a source hashes into the key, and that the table does not store. */
export function hiddenPartsOf(source: Staged): string[] {
  const keys = keysOf(source.model);
  return keys.length > 0 ? extraPartsOf(source, keys).columns : [];
}

function keysOf({ table }: Model): string[] {
  if (table.kind === "hub") return namesInRole(table, "business-key");
  return table.kind === "link" ? namesInRole(table, "foreign-key") : [];
}

function findIdentity(vault: Vault, model: Model): Identity | undefined {
  const { table } = model;
  const isHub = table.kind === "hub";
  const keys = keysOf(model);
  const isComputed = keys.some((name) => isComputedByWrapper(model, name));
  if (keys.length === 0 || isComputed || table.hiddenRoles?.includes("business-key")) return undefined;
  const sources = stagedFor(vault, model);
  const extras = sources.map((source) => extraPartsOf(source, keys));
  const hidden = extras.flatMap(({ columns }) => columns);
  if (hidden.length > 0 && (!isHub || hidden.some(namesCollisionCode))) return undefined;

  const codes = extras.map(({ codes }) => codes.join());
  const hasCodes = codes.some(Boolean);
  const isBySource = hidden.length > 0 || (hasCodes && recordSourceTellsCode(sources, codes));
  const others = new Set([
    ...extras.flatMap(({ stored }) => stored),
    ...(isBySource ? namesInRole(table, "record-source") : []),
  ]);
  const nullAs = (name: string) =>
    sources.map((source) => source.nullReplacement(source.nameOf(name))).find(Boolean) ??
    (others.has(name) || (isHub && keys.length > 1) ? NULL_TEXT : undefined);
  return {
    parts: [...keys, ...others].map((column) => {
      const text = nullAs(column);
      return text === undefined ? { column } : { column, null_as: text };
    }),
    // Sources without a collision code add no hash: a code in only some sources is more likely a mistake.
    mostHashes: isBySource ? 1 : Math.max(1, new Set(codes.filter(Boolean)).size),
    hidesPart: hidden.length > 0,
    isPlain: !hasCodes && others.size === 0,
  };
}

/**
 * Whether each collision code has exactly one record source, which can then stand for it. If two record sources shared
 * a code, comparing within each would miss a key that they hash differently.
 */
function recordSourceTellsCode(sources: readonly Staged[], codes: readonly string[]): boolean {
  const labels = sources.map((source) =>
    namesInRole(source.model.table, "record-source").map((name) => constantOf(source.makeupOf(name))),
  );
  const pairs = new Set(labels.map(([label], index) => JSON.stringify([label, codes[index]])));
  const isOneToOne = pairs.size === new Set(labels.flat()).size && pairs.size === new Set(codes).size;
  return isOneToOne && labels.every(([label]) => label !== undefined);
}

function extraPartsOf(source: Staged, keys: readonly string[]): ExtraParts {
  const { table } = source.model;
  if (!table.key.every((name) => source.hashOf(name))) return assumedExtraParts(source);
  const leavesOf = (names: readonly string[]) => new Set(names.flatMap((name) => leavesIn(source.makeupOf(name))));
  const [hashed, covered] = [leavesOf(table.key), leavesOf(keys)];
  const beyond = [...hashed].filter((leaf) => !covered.has(leaf));
  const extra = beyond.filter((leaf) => leaf !== source.rawLoadDate);
  const stored = namesInRole(table, "extra", "payload", "record-source", "effective-date").filter((name) => {
    const leaves = [...leavesOf([name])];
    return leaves.every((leaf) => hashed.has(leaf)) && leaves.some((leaf) => extra.includes(leaf));
  });
  const held = leavesOf(stored);
  const unstored = extra.filter((leaf) => !held.has(leaf));
  // Two events may differ only in their load date.
  const isByTime = holdsEvents(source.model) && extra.length === 0 && beyond.length > 0;
  return {
    stored: isByTime ? namesInRole(table, "load-date") : stored,
    codes: unstored.filter(isCode),
    columns: unstored.filter((leaf) => !isCode(leaf) && !isAttribute(source, leaf)),
  };
}

/** Where the hash is unknown, each source is assumed to have a collision code, and each event an unstored key part. */
function assumedExtraParts({ model, input }: Staged): ExtraParts {
  const isAlone = rowInputs(model.table).length === 1;
  return {
    stored: model.table.kind === "link" ? namesInRole(model.table, "extra") : [],
    codes: isAlone ? [] : [`!${input.name}`],
    columns: holdsEvents(model) ? ["*"] : [],
  };
}

function holdsEvents({ table }: Model): boolean {
  return table.kind === "link" && namesInRole(table, "payload", "effective-date").length > 0;
}

/** Raw columns by `columnId`, and constants as `!text`. */
function leavesIn({ columns, constants, sql }: Makeup): string[] {
  return [...columns.map(columnId), ...constants.map((text) => `!${text}`), ...sql.flatMap(codesIn)];
}

function isCode(leaf: string): boolean {
  return leaf.startsWith("!");
}

const JOINING = new Set(["concat", "concat_ws", "cast", "upper", "trim", "varchar"]);

/** The constants that SQL or Jinja only puts beside other values, as in `'EU-' || id`. */
function codesIn(sql: string): string[] {
  if (isCode(sql)) return [sql];
  const tokens = sqlTokens(sql);
  const onlyJoins = tokens.every(
    (token, index) => tokens[index + 1] !== "(" || !/^\w/.test(token) || JOINING.has(token),
  );
  const isConstant = (token: string) => token.startsWith("'") || /^\d+$/.test(sql) || /^\{\{ (env_)?var\b/.test(token);
  return onlyJoins ? tokens.filter(isConstant).map((token) => `!${token.replaceAll("'", "")}`) : [];
}

/** Whether a satellite of the key tracks the changes of a raw column, which then does not belong in the key. */
function isAttribute({ vault, model, input }: Staged, raw: string): boolean {
  if (namesCollisionCode(raw) || (model.table.kind === "link" && namesDependentKey(raw))) return false;
  const key = model.table.key.map(columnId).join();
  return (satellitesBySource(vault).get(input.name) ?? [])
    .filter(({ model: { table } }) => table.key.map(columnId).join() === key)
    .flatMap((satellite) => namesInRole(satellite.model.table, "payload").map((name) => satellite.makeupOf(name)))
    .some(({ columns }) => columns.map(columnId).includes(raw));
}

const satellitesBySource = cached((vault: Vault) => {
  const satellites = vault.models
    .filter(({ table }) => table.kind === "satellite" && namesInRole(table, "hashdiff").length > 0)
    .flatMap((model) => stagedFor(vault, model));
  return groupBy(satellites, ({ input }) => input.name);
});
