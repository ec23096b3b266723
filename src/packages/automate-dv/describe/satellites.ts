import { asList } from "../../../base/value.ts";
import type { AutomateDvEffSat, AutomateDvMaSat, AutomateDvSat, AutomateDvXts } from "../../../generated/types.js";
import type { Ghosts, PassThrough, Table, TableKind } from "../../../vault/table.ts";
import type { DescribeContext } from "../../package.ts";
import { keyOf, loadedFrom, type Names, parentByKey, SETS_RELOADED, type TableParts } from "../../table-parts.ts";
import { ghostSourceOf, OPEN_END } from "../vars.ts";
import { drivingKey, endDating, ghostRules, newerThan, openEnd, sourceFilter } from "./load-rules.ts";
import { copyArguments } from "./shared.ts";

const ANY_PARENT: TableKind[] = ["hub", "link", "reference"];

export function describeSat(args: AutomateDvSat, context: DescribeContext): Table {
  const parts = loadedFrom(args);
  copyArguments(parts, args, "src_pk");
  parts.copyHashdiff(args.src_hashdiff);
  const passThrough = addPayload(parts, args);
  copyArguments(parts, args, "src_extra_columns", "src_eff", "src_ldts", "src_source");
  return satellite(parts, args.src_pk, ANY_PARENT, {
    grain: keyOf(args.src_pk, args.src_ldts),
    passThrough,
    ghosts: ghostsOf(args, context),
    ghostSources: { unknown: ghostSourceOf(context.package) },
    loadRules: [sourceFilter(context), ...ghostRules(context)],
    dropsDuplicates: true,
    newerThan: newerThan(context, { readsSourceFilter: true }),
  });
}

export function describeMaSat(args: AutomateDvMaSat, context: DescribeContext): Table {
  const parts = loadedFrom(args);
  copyArguments(parts, args, "src_pk", "src_cdk");
  const passThrough = addPayload(parts, args);
  copyArguments(parts, args, "src_extra_columns");
  parts.copyHashdiff(args.src_hashdiff);
  copyArguments(parts, args, "src_eff", "src_ldts", "src_source");
  return satellite(parts, args.src_pk, ANY_PARENT, {
    grain: keyOf(args.src_pk, args.src_cdk, args.src_ldts),
    whenFiltered: SETS_RELOADED,
    required: parts.visible(args.src_cdk),
    insertsWholeStage: context.config.materialized !== "vault_insert_by_rank",
    newerThan: newerThan(context),
    passThrough,
  });
}

export function describeEffSat(args: AutomateDvEffSat, context: DescribeContext): Table {
  const parts = loadedFrom(args);
  copyArguments(parts, args, "src_pk", "src_dfk", "src_sfk", "src_extra_columns", "src_start_date", "src_end_date");
  copyArguments(parts, args, "src_eff", "src_ldts", "src_source");
  return satellite(parts, args.src_pk, ["link", "hub"], {
    grain: keyOf(args.src_pk, args.src_ldts),
    endDate: args.src_end_date,
    openEnd: OPEN_END,
    drivingKey: drivingKey(args, context),
    required: [...parts.visible(args.src_dfk), ...parts.visible(args.src_sfk)],
    newerThan: newerThan(context),
    loadRules: [...endDating(args, context), openEnd(context)],
  });
}

export function describeXts(args: AutomateDvXts): Table {
  const parts = loadedFrom(args);
  copyArguments(parts, args, "src_pk");
  const tracked = parts.entries(args.src_satellite);
  for (const [name, key] of [
    ["HASHDIFF", "hashdiff"],
    ["SATELLITE_NAME", "sat_name"],
  ] as const) {
    const from = tracked.flatMap(([label, entry]) => {
      const columns = parts.entries(typeof entry === "string" ? entry : entry[key]).map(([, column]) => column);
      parts.read(columns, ["src_satellite", label, key]);
      return columns;
    });
    parts.give(name, key === "hashdiff" ? "hashdiff" : "dependent-key", ["src_satellite"], from);
  }
  copyArguments(parts, args, "src_extra_columns", "src_ldts", "src_source");
  return satellite(parts, args.src_pk, ANY_PARENT, {
    grain: keyOf(args.src_pk, "HASHDIFF", "SATELLITE_NAME", args.src_ldts),
  });
}

function satellite(parts: TableParts, pk: Names, kinds: TableKind[], rest: Partial<Table>): Table {
  return parts.table({
    kind: "satellite",
    keepsHistory: true,
    key: keyOf(pk),
    parents: parentByKey(pk, kinds, "src_pk"),
    ...rest,
  });
}

function addPayload(parts: TableParts, { src_payload: payload }: AutomateDvSat): PassThrough | undefined {
  const path = ["src_payload"];
  if (typeof payload !== "object" || Array.isArray(payload)) {
    parts.copy(payload, "payload", path);
    return undefined;
  }
  const decisive = [String(payload.exclude_columns), ...asList(payload.columns)];
  const isHidden = parts.visible(decisive).length < decisive.length;
  if (isHidden) parts.hide("payload");
  if (isHidden || !payload.exclude_columns) return undefined;
  return { role: "payload", except: asList(payload.columns), position: parts.columnCount, path };
}

/** The ghost's key differs by warehouse and hash, so it is known by its record source. */
function ghostsOf({ src_source: column }: AutomateDvSat, context: DescribeContext): Ghosts | undefined {
  if (column === undefined) return undefined;
  const source = ghostSourceOf(context.package);
  const system = `'{{ var('${source.var}', '${source.usual}') }}'`;
  return {
    enabled: Boolean(context.project.vars.enable_ghost_records),
    realRows: `(${column} is null or ${column} != ${system})`,
  };
}
