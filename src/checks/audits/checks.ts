// Which checks a table gets. docs/reference/audits.md describes each.
import { cached } from "../../base/collections.ts";
import type { Options } from "../../generated/types.js";
import { columnId } from "../../syntax/sql/names.ts";
import { sqlTokens } from "../../syntax/sql/tokens.ts";
import { isMart } from "../../vault/kinds.ts";
import { rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { ColumnRole, Table } from "../../vault/table.ts";

export type Check = keyof NonNullable<NonNullable<Options>["audit_checks"]>;

/**
 * How a table holds what was staged: one row for each key; versions of a row or of a set of rows; periods of a
 * relationship; whether a snapshot held the key; pointers into other tables; or the rows of a dimension or fact.
 */
export type Shape = "keys" | "versions" | "sets" | "periods" | "status" | "pit" | "bridge" | "mart";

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

export function namesInRole({ columns }: Table, ...roles: ColumnRole[]): string[] {
  return columns.filter(({ role }) => roles.includes(role)).map(({ name }) => name);
}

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

/** What a model's own wrapper may do to the rows that its macro gives. */
interface Wrapping {
  dropsRows: boolean;
  dropsColumns: boolean;
  /** The columns that it gives values of its own, by `columnId`. */
  computes: ReadonlySet<string>;
}

const PICKS_ROWS = new Set(["where", "join", "qualify", "having", "limit", "top", "group", "except", "intersect"]);

export const wrappingOf = cached(({ wrapper = "select *" }: Model): Wrapping => {
  const tokens = sqlTokens(wrapper);
  const follows = (index: number, ...before: string[]) => before.includes(tokens[index - 1] ?? "");
  const hasStar = tokens.some((token, index) => token === "*" && follows(index, "select", "distinct", ",", "."));
  return {
    dropsRows: tokens.some((token, index) => PICKS_ROWS.has(token) || (token === "on" && follows(index, "distinct"))),
    dropsColumns: (tokens.includes("select") && !hasStar) || tokens.includes("exclude") || tokens.includes("except"),
    computes: new Set(tokens.filter((_, index) => follows(index, "as")).map(columnId)),
  };
});

/** Why no check can be written for a table, if that is so. */
export function obstacleOf(model: Model): string | undefined {
  const { table } = model;
  const isPointing = table.kind === "pit" || table.kind === "bridge";
  const hidden = table.hiddenRoles?.filter((role) => !["payload", "extra", "business-key"].includes(role)) ?? [];
  if (table.key.length === 0 || rowInputs(table).length === 0 || hidden.length > 0 || (isPointing && table.isOpaque))
    return "Jinja hides its source, or one of its keys or dates";
  const reworked = [...table.key, ...table.grain].find((name) => wrappingOf(model).computes.has(columnId(name)));
  return reworked && `its wrapper computes ${reworked}`;
}

/** The checks that hold for a table of this shape, without those that the model turns off or its wrapper would trip. */
export function checksOf(model: Model, shape: Shape): Check[] {
  const { table, options } = model;
  const { dropsRows, dropsColumns, computes } = wrappingOf(model);
  const payload = namesInRole(table, "payload", "dependent-key");
  const hasPayload = payload.length > 0 || table.passThrough !== undefined || table.hiddenRoles?.includes("payload");
  const seesPayload = hasPayload && !dropsColumns && !payload.some((name) => computes.has(columnId(name)));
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
