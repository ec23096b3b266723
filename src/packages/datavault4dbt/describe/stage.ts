import { asList } from "../../../base/value.ts";
import { runsOnlyOn } from "../../../dbt/adapters.ts";
import type { Project } from "../../../dbt/project.ts";
import type { Datavault4DbtStage } from "../../../generated/types.js";
import { columnId } from "../../../syntax/sql/names.ts";
import type { Formula, Hash, Operand, Table } from "../../../vault/table.ts";
import type { DescribeContext } from "../../package.ts";
import { loadedFrom, operandOf, type TableParts } from "../../table-parts.ts";
import { aliasesOf, derivedColumn, hashedColumn, isExpression, type Join, joinsOf } from "../values.ts";
import { aliasOf, flagText, hashSettings, settingsByPurpose, varName, varOf } from "../vars.ts";
import { NAME } from "../versions.ts";

export const STEPS = { renamed: 1, missing: 2, joined: 3, derived: 4, hashed: 5 };

export function describeStage(args: Datavault4DbtStage, { project }: DescribeContext): Table {
  const parts = loadedFrom(args);
  const first = renamed(args, parts, project);
  const position = parts.columnCount;
  if (typeof args.prejoined_columns === "string") parts.hide();
  const added = [
    ...missing(args, parts),
    ...joinsOf(args.prejoined_columns).flatMap((join) => joined(join, parts)),
    ...derived(args, parts, project),
    ...hashed(args, parts, project),
  ];
  for (const { name, hash, path } of added) parts.give(name, hash?.purpose ?? "computed", path);
  const included = args.include_source_columns ?? true;
  if (typeof included === "string") parts.hide();
  return parts.table({
    kind: "stage",
    keepsHistory: false,
    formulas: [...first, ...added],
    hashSettings: hashSettings(project),
    passThrough: included === true ? { role: "source", except: [], position, path: ["source_model"] } : undefined,
  });
}

/** Outside Postgres and Databricks the package puts quotes round whatever it takes for a name. */
function operandIn(project: Project): (text: string) => Operand {
  if (!runsOnlyOn(project, (adapter) => adapter !== "postgres" && adapter !== "databricks")) return operandOf;
  return (text) => {
    const operand = operandOf(text);
    const isName =
      operand.kind === "column" || (operand.kind === "sql" && /^[\p{L}\p{N}_]+( [\p{L}\p{N}_]+)+$/u.test(text));
    return isName && !isExpression(text) ? { kind: "column", text, escaped: true } : operand;
  };
}

/** The load date, the record source and the sequence, which take the place of the columns that they come from. */
function renamed(args: Datavault4DbtStage, parts: TableParts, project: Project): Formula[] {
  const copies = Boolean(varOf(project, "copy_rsrc_ldts_input_columns"));
  const columns = [
    ["ldts", aliasOf(project, "ldts_alias"), "load-date", copies],
    ["rsrc", aliasOf(project, "rsrc_alias"), "record-source", copies],
    ["sequence", "edwSequence", "computed", false],
  ] as const;
  return columns.flatMap(([argument, name, role, keepsInput]): Formula[] => {
    const operands = asList(args[argument]).map(operandIn(project));
    const [operand] = operands;
    if (!operand) return [];
    parts.give(name, role, [argument], operand.kind === "column" && !keepsInput ? [operand.text] : undefined);
    return [{ name, method: "derived", step: STEPS.renamed, operands, path: [argument] }];
  });
}

/** A null is hashed alike whatever its type. */
function missing(args: Datavault4DbtStage, parts: TableParts): Formula[] {
  return parts.entries(args.missing_columns).map(([name]) => ({
    name,
    method: "derived",
    step: STEPS.missing,
    operands: [{ kind: "sql", text: "NULL" }],
    path: ["missing_columns", name],
  }));
}

function joined(join: Join, parts: TableParts): Formula[] {
  const { path, ref_model: model, src_name: source, src_table: table = "" } = join;
  const [taken, theirs] = [asList(join.extract_columns), asList(join.ref_column_name)];
  const reads = [...taken, ...theirs].map((name) => ({ name, path }));
  const relation = model ?? (source === undefined ? undefined : { [source]: table });
  const dropsRows = !/^left/i.test(join.join_type ?? "left");
  parts.lookUp(relation, path, reads, dropsRows);
  const how = `${join.join_type ?? "left"} join ${model ?? `${source}.${table}`}`.toLowerCase();
  const condition = theirs.map(columnId).join(` ${join.operator ?? "and"} `.toLowerCase());
  const operands = asList(join.this_column_name).map(operandOf);
  return aliasesOf(join).flatMap((name, i): Formula[] => {
    const detail = `${columnId(taken[i] ?? "")} by ${how} on ${condition}`;
    return parts.visible(name).map(() => ({
      name,
      method: "joined",
      step: STEPS.joined,
      operands,
      lookedUp: [...taken.slice(i, i + 1), ...theirs],
      detail,
      path,
    }));
  });
}

/** A datatype only decides the value in the ghost records: nothing is cast to it. */
function derived(args: Datavault4DbtStage, parts: TableParts, project: Project): Formula[] {
  return parts.entries(args.derived_columns).map(([name, value]) => ({
    name,
    method: "derived",
    step: STEPS.derived,
    operands: asList(derivedColumn(value).value).map(operandIn(project)),
    path: ["derived_columns", name],
  }));
}

function hashed(args: Datavault4DbtStage, parts: TableParts, project: Project): Formula[] {
  return parts.entries(args.hashed_columns).map(([name, value]) => {
    const options = hashedColumn(value);
    const hidden = [options.is_hashdiff].filter((flag) => typeof flag === "string");
    const hash = options.is_hashdiff ? hashdiff(options, args, project) : key(project);
    const details = [
      hash.purpose === "hashdiff" && options.use_rtrim && `use_rtrim: ${options.use_rtrim}`,
      hash.group &&
        `multi_active_config: all rows of one ${columnId(hash.group.key)} by ${hash.group.order.map(columnId).join(", ")}`,
    ];
    return {
      name,
      method: "hashed",
      step: STEPS.hashed,
      operands: [...asList(options.columns), ...hidden].map(operandIn(project)),
      hash: {
        ...hash,
        excludes: options.exclude_columns === true,
        dropsTrailingNulls: hash.purpose === "hashdiff" && options.use_rtrim === true,
      },
      detail: details.filter(Boolean).join("; ") || undefined,
      path: ["hashed_columns", name],
    };
  });
}

function key(project: Project): Omit<Hash, "excludes"> {
  const settings = settingsByPurpose(project).key;
  const ignoresCase = settings[varName("hashkey_input_case_sensitive")] === "false";
  return { purpose: "key", scheme: NAME, sorted: false, ignoresCase, settings };
}

function hashdiff(
  { use_trim: trim }: ReturnType<typeof hashedColumn>,
  { multi_active_config: config }: Datavault4DbtStage,
  project: Project,
): Omit<Hash, "excludes"> {
  const shared = settingsByPurpose(project).hashdiff;
  const settings = trim === undefined ? shared : { ...shared, [varName("hashdiff_use_trim")]: flagText(trim) };
  const overrides = trim === undefined ? undefined : { [varName("hashdiff_use_trim")]: "use_trim" };
  const keepsCase = settings[varName("hashdiff_input_case_sensitive")] === "true";
  return { purpose: "hashdiff", scheme: NAME, sorted: false, keepsCase, settings, overrides, group: groupOf(config) };
}

function groupOf(config: Datavault4DbtStage["multi_active_config"]): Hash["group"] {
  if (typeof config === "string") return { key: config, order: [] };
  return config && { key: config.main_hashkey_column, order: asList(config.multi_active_key) };
}
