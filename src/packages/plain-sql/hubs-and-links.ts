import { asList } from "../../base/value.ts";
import type {
  AutomateDvHub,
  AutomateDvLink,
  AutomateDvNhLink,
  AutomateDvRefTable,
  AutomateDvXts,
} from "../../generated/types.js";
import type { Rendering } from "../../output/template.ts";
import { portableName } from "../dialect/sql.ts";
import { allPresent, ColumnGroups, distinct, firstRows, INDENT, portableList } from "./lists.ts";
import type { ColumnItem, Script, SourceCte } from "./script.ts";

export function hub(args: AutomateDvHub, script: Script): Rendering {
  return firstSeen(args, { businessKey: script.names("src_nk", args.src_nk), foreignKeys: [] }, script);
}

export function link(args: AutomateDvLink, script: Script): Rendering {
  return firstSeen(args, { businessKey: [], foreignKeys: script.names("src_fk", args.src_fk) }, script);
}

/** A table with one row for each key: the earliest. */
function firstSeen(
  args: AutomateDvHub | AutomateDvLink,
  keys: Record<"businessKey" | "foreignKeys", readonly ColumnItem[]>,
  script: Script,
): Rendering {
  const key = script.names("src_pk", args.src_pk);
  const extra = script.names("src_extra_columns", args.src_extra_columns);
  const recordSource = script.names("src_source", args.src_source);
  const layout = new ColumnGroups({ key, ...keys, extra, ldts: asList(args.src_ldts), recordSource }, script);
  const sources = script.sources(args.source_model);
  const several = sources.length > 1 || sources.some(({ loop }) => loop);
  const ranksSources = several && keys.foreignKeys.length > 0;
  const ldts = asList(args.src_ldts);
  // As in AutomateDV, a link with several sources takes the earliest row of each source first, and then drops rows with
  // a null key. With one source it drops those rows first.
  const earliestIn = ({ relation, source, loop }: SourceCte) => {
    const earliest = `${firstRows(relation, { key, order: ldts }, script)} as earliest_in_source`;
    return loop ? `{% if ${loop} | length == 1 %}${source}{% else %}${earliest}{% endif %}` : earliest;
  };
  const view = {
    ...union(ranksSources ? sources.map((one) => ({ ...one, source: earliestIn(one) })) : sources, "union all"),
    several,
    ranksSources,
    columns: layout.select(),
    required: allPresent(distinct(key, keys.foreignKeys)),
    earliest: firstRows('"staged"', { key, order: several ? [...ldts, ...recordSource] : ldts }, script),
    earliestColumns: layout.select({}, (name) => `earliest.${name}`).replaceAll(`\n${INDENT}`, "\n    "),
    identity: portableList(key, script),
  };
  return { template: "plain-sql/first-seen", view };
}

export function nhLink(args: AutomateDvNhLink, script: Script): Rendering {
  const key = script.names("src_pk", args.src_pk);
  const foreignKeys = script.names("src_fk", args.src_fk);
  const payload = script.names("src_payload", args.src_payload);
  const extra = script.names("src_extra_columns", args.src_extra_columns);
  const rest = [args.src_eff, args.src_ldts, args.src_source].flatMap(asList);
  const columns = new ColumnGroups({ key, foreignKeys, payload, extra, rest }, script).select();
  const branches = script.sources(args.source_model).map((source) => ({ ...source, columns }));
  return distinctRows(branches, distinct(key, foreignKeys), portableList(key, script));
}

export function refTable(args: AutomateDvRefTable, script: Script): Rendering {
  const key = asList(args.src_pk);
  const extra = script.names("src_extra_columns", args.src_extra_columns);
  const rest = [args.src_ldts, args.src_source].flatMap(asList);
  const columns = new ColumnGroups({ key, extra, rest }, script).select();
  const branches = script.sources(args.source_model).map((source) => ({ ...source, columns }));
  return distinctRows(branches, key, portableList(key, script));
}

export function xts(args: AutomateDvXts, script: Script): Rendering {
  const key = script.names("src_pk", args.src_pk);
  const extra = script.names("src_extra_columns", args.src_extra_columns);
  const rest = [args.src_ldts, args.src_source].flatMap(asList);
  const layout = new ColumnGroups({ key, hashdiff: ["HASHDIFF"], name: ["SATELLITE_NAME"], extra, rest }, script);
  const selects = script.records(args.src_satellite, ["src_satellite"]).map(([label, satellite]) => {
    const from = (part: keyof typeof satellite) => (alias: string) =>
      `${portableName(script.pair(satellite[part], ["src_satellite", label, part])[1])} as ${alias}`;
    return layout.select({ hashdiff: from("hashdiff"), name: from("sat_name") });
  });
  const branches = script
    .sources(args.source_model)
    .flatMap((source) => selects.map((columns) => ({ ...source, columns })));
  const identity = ["HASHDIFF", "SATELLITE_NAME", ...asList(args.src_ldts)];
  return distinctRows(branches, key, portableList(identity, script));
}

/** A table that takes every distinct row with the `required` columns, unless a stored one has its `identity`. */
function distinctRows(branches: readonly object[], required: readonly ColumnItem[], identity: string): Rendering {
  const view = {
    ...union(branches, "{{ dbtv_union() }}"),
    required: allPresent(required),
    identity,
  };
  return { template: "plain-sql/distinct-rows", view };
}

function union(branches: readonly object[], operator: string) {
  return {
    union: operator,
    sources: branches.map((branch, index) => ({ ...branch, last: index === branches.length - 1 })),
  };
}
