import { asList } from "../../base/value.ts";
import type { AutomateDvEffSat, AutomateDvMaSat, AutomateDvSat } from "../../generated/types.js";
import type { Rendering } from "../../output/template.ts";
import { wholeExpression } from "../../syntax/jinja/search.ts";
import { isSameColumn } from "../../syntax/sql/names.ts";
import { portableName } from "../dialect/sql.ts";
import {
  allEqual,
  allPresent,
  ColumnGroups,
  distinct,
  excluded,
  firstRows,
  jinjaList,
  joined,
  lines,
  type NewNames,
  selectList,
} from "./lists.ts";
import type { ColumnItem, Script } from "./script.ts";

export function sat(args: AutomateDvSat, script: Script): Rendering {
  const stage = script.set("stage", script.relation(args.source_model));
  const key = script.names("src_pk", args.src_pk);
  const hashdiff = hashdiffOf(args, script);
  const extra = script.names("src_extra_columns", args.src_extra_columns);
  const [dates, recordSource] = [[args.src_eff, args.src_ldts].flatMap(asList), asList(args.src_source)];
  const payload = payloadOf(args, stage, [...key, ...extra, ...dates, ...recordSource], hashdiff, script);
  const layout = new ColumnGroups({ key, hashdiff: [hashdiff.name], payload, extra, dates, recordSource }, script);
  const ghost = (name: string, more = "") => `dbtv_ghost(${stage}, ${script.expression(name)}${more})`;
  const ghostHashdiff = ghost(hashdiff.source);
  const empty = (name: string) => `null as ${name}`;
  const order = distinct(asList(args.src_ldts), dates, [hashdiff.name]);
  const view = {
    source: `{{ ${stage} }}`,
    hashdiff: portableName(hashdiff.name),
    hashdiffName: script.expression(portableName(hashdiff.name)),
    ldts: joined(asList(args.src_ldts)),
    required: allPresent(key),
    stagedColumns: layout.select({ hashdiff: () => hashdiff.selected }),
    historyColumns: selectList(lines(distinct(key, order))),
    isStored: allEqual(key, "staged", "stored", 1),
    isLatest: allEqual(key, "latest", "staged"),
    stagedKey: joined(key, (name) => `staged.${name}`),
    // The hashdiff comes last, so that versions of one moment have the same order in every run.
    oldestFirst: joined(order, (name) => `staged.${name}`),
    newest: firstRows('"history"', { key, order, descending: true }, script),
    columns: layout.select({}, (name) => `compared.${name}`),
    ghostHashdiff,
    ghostColumns: layout.select(
      {
        hashdiff: (name) => `{{ ${ghostHashdiff} }} as ${name}`,
        payload: empty,
        extra: empty,
        recordSource: (name) => `{{ ${ghost(name, ", is_record_source=true")} }} as ${name}`,
      },
      (name) => `{{ ${ghost(name)} }} as ${name}`,
    ),
  };
  return { template: "plain-sql/sat", view };
}

export function maSat(args: AutomateDvMaSat, script: Script): Rendering {
  const key = script.names("src_pk", args.src_pk);
  const childKey = script.names("src_cdk", args.src_cdk);
  const hashdiff = hashdiffOf(args, script);
  const extra = script.names("src_extra_columns", args.src_extra_columns);
  const rest = [args.src_eff, args.src_ldts, args.src_source].flatMap(asList);
  const stage = script.relation(args.source_model);
  const payload = payloadOf(args, stage, [...key, ...childKey, ...extra, ...rest], hashdiff, script);
  const layout = new ColumnGroups({ key, childKey, payload, extra, hashdiff: [hashdiff.name], rest }, script);
  const member = distinct(key, childKey, [hashdiff.name]);
  const view = {
    source: `{{ ${stage} }}`,
    key: joined(key),
    hashdiff: portableName(hashdiff.name),
    ldts: joined(asList(args.src_ldts)),
    required: allPresent(distinct(key, childKey)),
    stagedColumns: layout.select({ hashdiff: () => hashdiff.selected }),
    member: joined(member),
    memberColumns: selectList(lines(member)),
    isStored: allEqual(key, "staged", "stored", 1),
    isChanged: allEqual(key, "changed", "staged"),
  };
  return { template: "plain-sql/ma-sat", view };
}

export function effSat(args: AutomateDvEffSat, script: Script): Rendering {
  const auto = script.set("auto_end_dating", 'dbtv_config("is_auto_end_dating")');
  script.set("open_end", "dbtv_open_end()");
  const key = script.names("src_pk", args.src_pk);
  const driver = script.names("src_dfk", args.src_dfk);
  const partner = script.names("src_sfk", args.src_sfk);
  const extra = script.names("src_extra_columns", args.src_extra_columns);
  const [start, end, recordSource] = [asList(args.src_start_date), asList(args.src_end_date), asList(args.src_source)];
  const dates = [args.src_eff, args.src_ldts].flatMap(asList);
  const layout = new ColumnGroups({ key, driver, partner, extra, start, end, dates, recordSource }, script);
  const eff = joined(asList(args.src_eff));
  const order = [args.src_ldts, args.src_eff, args.src_end_date].flatMap(asList);
  const staged = (name: string) => `staged.${name}`;
  const stored = (name: string) => `latest.${name}`;
  const effective = (name: string) => `staged.${eff} as ${name}`;
  const opening = (name: string) => `{% if ${auto} %}staged.${eff}{% else %}staged.${name}{% endif %} as ${name}`;
  const keys = { key: stored, driver: stored, partner: stored };
  const view = {
    source: script.from(args.source_model),
    key: joined(key),
    end: joined(end),
    isStagedDriver: allEqual(driver, "staged", "stored", 1),
    isAffected: allEqual(key, "affected", "stored", 1),
    newest: firstRows('"history"', { key, order, descending: true }, script),
    required: allPresent(distinct(driver, partner)),
    columns: layout.select(),
    opened: layout.select({ start: opening }, staged),
    reopened: layout.select({ ...keys, start: opening }, staged),
    ended: layout.select({ ...keys, recordSource: stored }, staged),
    superseded: layout.select({ ...keys, start: stored, end: effective, recordSource: stored }, staged),
    sameKey: allEqual(key, "latest", "staged"),
    sameDriver: allEqual(driver, "latest", "staged"),
    stillOpen: allEqual([...key, ...end], "still_open", "latest", 2),
  };
  return { template: "plain-sql/eff-sat", view };
}

/** The hashdiff's name in the satellite, its name in the stage, and the SQL that leads from one to the other. */
interface Hashdiff {
  name: string;
  source: string;
  selected: string;
}

function hashdiffOf({ src_hashdiff: given = "" }: AutomateDvSat, script: Script): Hashdiff {
  if (typeof given === "object") {
    const { alias: name, source_column: source } = given;
    return { name, source, selected: `${portableName(source)} as ${portableName(name)}` };
  }
  const expression = wholeExpression(given);
  const name = expression ? `{{ ${script.set("src_hashdiff", `dbtv_name(${expression})`)} }}` : given;
  return { name, source: name, selected: portableName(name) };
}

/** The payload as listed, or all of the stage's columns that are neither excluded nor `named` by another argument. */
function payloadOf(
  { src_payload: given }: AutomateDvSat,
  stage: string,
  named: readonly ColumnItem[],
  hashdiff: Hashdiff,
  script: Script,
): readonly (ColumnItem | NewNames)[] {
  if (typeof given !== "object" || Array.isArray(given)) {
    const isHashdiff = (item: ColumnItem) => typeof item === "string" && isSameColumn(item, hashdiff.source);
    return script.names("src_payload", given).filter((item) => !isHashdiff(item));
  }
  const { exclude_columns: flag, columns } = given;
  if (flag === false) return [];
  const taken = jinjaList(distinct(named, [hashdiff.source, hashdiff.name]), script);
  const except = [...(columns ? [excluded(columns, script)] : []), script.set("named", taken)].join(" + ");
  const condition = flag === true ? "" : ` if ${script.expression(flag)} else []`;
  return [
    { list: script.set("payload", `dbtv_others(dbtv_columns(${stage}), except=${except})${condition}`), isNew: true },
  ];
}
