// Which checks a table gets. docs/reference/audits.md describes each.

import type { Options } from "../../generated/types.js";
import { columnId } from "../../syntax/sql/names.ts";
import { namesInRole } from "../../vault/columns.ts";
import { isMart, isPitOrBridge } from "../../vault/kinds.ts";
import { rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Table } from "../../vault/table.ts";
import { isComputedByWrapper, wrappingOf } from "./wrapping.ts";

export type Check = keyof NonNullable<NonNullable<Options>["audit_checks"]>;

/**
 * How a table holds what was staged: one row for each key; versions of a row or of a set of rows; periods of a
 * relationship; whether a snapshot held the key; pointers into other tables; or the rows of a dimension or fact.
 */
export type Shape = "keys" | "versions" | "sets" | "periods" | "status" | "pit" | "bridge" | "mart";

/** Whether a test may call `ref` with a name. */
export type CanRefer = (name: string) => boolean;

/** These run before a load. */
export const GUARDS: readonly Check[] = [
  "changed-key",
  "changed-hashdiff",
  "replayed-history",
  "lost-history",
  "mass-delete",
];

/** These only ever warn. */
export const NOTICES: readonly Check[] = ["ignored-difference", "null-key"];

const VERSION_CHECKS: readonly Check[] = [
  "missing-row",
  "wrong-value",
  "repeated-version",
  "orphan",
  "ignored-difference",
  "changed-hashdiff",
  "replayed-history",
  "lost-history",
];

const CHECKS: Record<Shape, readonly Check[]> = {
  keys: ["missing-row", "wrong-value", "two-hashes", "orphan", "ignored-difference", "changed-key", "lost-history"],
  versions: VERSION_CHECKS,
  sets: [...VERSION_CHECKS, "null-key"],
  periods: ["missing-row", "not-open", "two-open", "orphan", "replayed-history", "lost-history"],
  status: ["missing-row", "not-open", "orphan", "lost-history", "mass-delete", "empty-snapshot"],
  pit: ["missing-row", "wrong-pointer", "missing-ghost"],
  bridge: ["missing-row", "wrong-pointer"],
  mart: ["missing-row", "wrong-pointer"],
};

/** Undefined for a table that holds no rows of its own. */
export function shapeOf(table: Table): Shape | undefined {
  const { kind, key, grain } = table;
  if (kind === "pit" || kind === "bridge") return kind;
  if (isMart(table)) return "mart";
  if (kind === "hub" || kind === "link" || kind === "reference") return "keys";
  if (kind !== "satellite") return undefined;
  if (table.status) return "status";
  if (table.endDate !== undefined) return "periods";
  const versionKey = [...key, ...namesInRole(table, "load-date", "dependent-key")].map(columnId);
  // A tracking satellite has a hashdiff or a record source in its grain, and one without history only its key.
  if (grain.length <= key.length || !grain.every((name) => versionKey.includes(columnId(name)))) return "keys";
  return namesInRole(table, "dependent-key").length > 0 ? "sets" : "versions";
}

/** Why no check can be written for a table, if that is so. */
export function obstacleOf(model: Model): string | undefined {
  const { table } = model;
  const hidesKeys = table.hiddenRoles?.some((role) => !["payload", "extra", "business-key"].includes(role));
  const hidesPointers = isPitOrBridge(table) && table.isOpaque;
  if (table.key.length === 0 || rowInputs(table).length === 0 || hidesKeys || hidesPointers)
    return "Jinja hides its source, or one of its keys or dates";
  const computed = [...table.key, ...table.grain].find((name) => isComputedByWrapper(model, name));
  return computed && `its wrapper computes ${computed}`;
}

/** The checks that hold for a table of this shape, without those that the model turns off or its wrapper would fail. */
export function checksOf(model: Model, shape: Shape): Check[] {
  const { table, options } = model;
  const { dropsRows, dropsColumns } = wrappingOf(model);
  const payload = namesInRole(table, "payload", "dependent-key");
  const hasPayload = payload.length > 0 || table.passThrough !== undefined || table.hiddenRoles?.includes("payload");
  const seesPayload = hasPayload && !dropsColumns && !payload.some((name) => isComputedByWrapper(model, name));
  const isFeed = table.status?.deleteFlag !== undefined;
  const unfit: Partial<Record<Check, boolean>> = {
    "missing-row": dropsRows || (shape === "mart" && !table.trackedBy),
    "not-open": dropsRows || isFeed,
    "mass-delete": isFeed,
    "empty-snapshot": isFeed,
    "replayed-history": dropsRows,
    "repeated-version": !seesPayload,
    "changed-hashdiff": !seesPayload || namesInRole(table, "hashdiff").length === 0,
    "ignored-difference": !hasPayload && table.kind !== "hub",
    "null-key": !table.required?.length,
    // A guard sees one stage, and reference data may be meant to be replaced.
    "lost-history": rowInputs(table).length > 1 || table.kind === "reference",
  };
  return CHECKS[shape].filter((check) => !unfit[check] && options.auditChecks[check] !== "off");
}
