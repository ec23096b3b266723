import { groupBy } from "../../../base/collections.ts";
import { asList } from "../../../base/value.ts";
import type {
  Datavault4DbtEffSatV0,
  Datavault4DbtMaSatV0,
  Datavault4DbtNhSat,
  Datavault4DbtRecTrackSat,
  Datavault4DbtRefSatV0,
  Datavault4DbtSatV0,
} from "../../../generated/types.js";
import type { LoadRule, Table, TableKind } from "../../../vault/table.ts";
import type { DescribeContext } from "../../package.ts";
import { keyOf, loadedFrom, type Names, parentByKey, SETS_RELOADED, TableParts } from "../../table-parts.ts";
import { allHaveRsrcStatic, sourcesOf } from "../values.ts";
import { aliasOf } from "../vars.ts";
import { activeFlagType } from "./load-rules.ts";
import { additional, type Columns, copyAll, giveAll, loadDate, readSources, recordSource } from "./shared.ts";

const HUB_OR_LINK: TableKind[] = ["hub", "link"];

const keyIn = (argument: string, names: Names): Columns => ({ argument, names, role: "key" });
const payloadOf = (args: { src_payload?: Names }): Columns => ({
  argument: "src_payload",
  names: args.src_payload,
  role: "payload",
});

export function describeSat(args: Datavault4DbtSatV0 | Datavault4DbtMaSatV0, context: DescribeContext): Table {
  const within = "src_ma_key" in args ? args.src_ma_key : undefined;
  const table = historized(args, context, keyIn("parent_hashkey", args.parent_hashkey), HUB_OR_LINK, within);
  const dropsDuplicates = !args.source_is_single_batch;
  return within === undefined ? { ...table, dropsDuplicates } : { ...table, whenFiltered: SETS_RELOADED };
}

export function describeRefSat(args: Datavault4DbtRefSatV0, context: DescribeContext): Table {
  return historized(args, context, keyIn("parent_ref_keys", args.parent_ref_keys), ["reference"]);
}

function historized(
  args: Omit<Datavault4DbtSatV0, "parent_hashkey">,
  { project }: DescribeContext,
  key: Columns,
  parents: TableKind[],
  within?: Names,
): Table {
  const parts = loadedFrom(args);
  const ldts = loadDate(args, project);
  copyAll(parts, key);
  parts.copyHashdiff(args.src_hashdiff);
  const dependent: Columns = { argument: "src_ma_key", names: within, role: "dependent-key" };
  copyAll(parts, recordSource(args, project), ldts, dependent, payloadOf(args), additional(args));
  return satellite(parts, key, parents, keyOf(key.names, ldts.names, within));
}

export function describeNhSat(args: Datavault4DbtNhSat, { project }: DescribeContext): Table {
  const parts = loadedFrom(args);
  const key = keyIn("parent_hashkey", args.parent_hashkey);
  copyAll(parts, key, loadDate(args, project), recordSource(args, project), payloadOf(args), additional(args));
  return { ...satellite(parts, key, HUB_OR_LINK, keyOf(key.names)), skipsOldRows: true };
}

export function describeEffSat(args: Datavault4DbtEffSatV0, { project }: DescribeContext): Table {
  const parts = loadedFrom(args);
  const [key, ldts] = [keyIn("tracked_hashkey", args.tracked_hashkey), loadDate(args, project)];
  copyAll(parts, key, additional(args), ldts, recordSource(args, project));
  const flag = args.is_active_alias ?? aliasOf(project, "is_active_alias");
  parts.give(flag, "computed", ["is_active_alias"]);
  return {
    ...satellite(parts, key, HUB_OR_LINK, keyOf(key.names, ldts.names)),
    status: { column: flag, isOneSnapshot: Boolean(args.source_is_single_batch) },
    loadRules: [batching(args), activeFlagType(project)],
    whenFiltered: {
      impact: "breaking",
      effect: "A key that no longer arrives is recorded as deleted, though its source still has it.",
    },
  };
}

function batching({ source_is_single_batch: single }: Datavault4DbtEffSatV0): LoadRule {
  const rule = { name: "source_is_single_batch", value: String(single ?? false) };
  return single
    ? {
        ...rule,
        impact: "breaking",
        effect: "Unless the stage never holds more than one load, keys are opened and closed at wrong dates.",
      }
    : {
        ...rule,
        impact: "migration",
        dependsOnData: true,
        effect:
          "each load date in the stage counts as a whole snapshot, so keys with another date are recorded as deleted.",
      };
}

export function describeRecTrackSat(args: Datavault4DbtRecTrackSat, { project }: DescribeContext): Table {
  const parts = new TableParts();
  const key: Columns = { ...keyIn("tracked_hashkey", args.tracked_hashkey), override: "hk_column" };
  const [ldts, rsrc] = [loadDate(args, project), recordSource(args, project)];
  const stage = args.src_stg ?? aliasOf(project, "stg_alias");
  giveAll(parts, key, ldts, rsrc, { argument: "src_stg", names: stage, role: "computed" }, additional(args));
  readSources(parts, args.source_models, [key, ldts, rsrc, additional(args)]);
  const grain = keyOf(key.names, ldts.names, rsrc.names);
  return { ...satellite(parts, key, HUB_OR_LINK, trackedGrain(args, grain, stage)), loadRules: labelling(args) };
}

/** Where every source has an `rsrc_static`, that is stored as its record source. */
function labelling(args: Datavault4DbtRecTrackSat): LoadRule[] {
  const sources = sourcesOf(args.source_models);
  const isStatic = allHaveRsrcStatic(sources);
  return [...groupBy(sources, ({ name }) => name)].map(([name, entries]) => ({
    name: `record source for ${name}`,
    value: isStatic ? [...new Set(entries.flatMap((entry) => asList(entry.rsrc_static)))].join(", ") : "the stage's",
    impact: "migration",
    effect: "Loaded rows keep the old one, and a load that the stage still holds may be added again under the new.",
  }));
}

/**
 * If two stages share an `rsrc_static`, only the stage column tells their rows apart. If one stage feeds the table
 * twice with the same record source, no columns are unique.
 */
function trackedGrain(args: Datavault4DbtRecTrackSat, grain: string[], stage: string): string[] {
  const sources = sourcesOf(args.source_models);
  const repeats = (values: string[]) => new Set(values).size < values.length;
  const isStatic = allHaveRsrcStatic(sources);
  const labels = sources.flatMap(({ name, rsrc_static: texts }) =>
    (isStatic ? asList(texts) : [name]).map((text) => ({ name, text })),
  );
  if (grain.length === 0 || repeats(labels.map(({ name, text }) => `${name} ${text}`))) return [];
  return repeats(labels.map(({ text }) => text)) ? keyOf(grain, stage) : grain;
}

function satellite(parts: TableParts, { argument, names }: Columns, kinds: TableKind[], grain: string[]): Table {
  const parents = parentByKey(names, kinds, argument);
  return parts.table({ kind: "satellite", keepsHistory: true, key: keyOf(names), grain, parents });
}
