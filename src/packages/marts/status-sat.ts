import { asList } from "../../base/value.ts";
import type { MartsStatusSat } from "../../generated/types.js";
import type { Rendering } from "../../output/template.ts";
import { jinjaString } from "../../syntax/jinja/write.ts";
import { columnNamed, namesInInput } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { ColumnRole, LoadRule, Table } from "../../vault/table.ts";
import { portableName, portableString } from "../dialect/sql.ts";
import { keyOf, TableParts } from "../table-parts.ts";
import type { MartContext } from "./context.ts";
import { column, columnArgument, columnList, hasRealKey, Key, refTo } from "./sql.ts";

const FLAG = "is_active";
const DELETE_VALUES = ["true", "t", "1", "y", "yes", "d", "delete", "deleted"];

const deleteValuesOf = ({ delete_values: given = DELETE_VALUES }: MartsStatusSat) =>
  asList(given).map((value) => value.trim().toLowerCase());

/** Its table as far as its arguments tell, which is enough to find its parent. */
export function describeStatus(args: MartsStatusSat): Table {
  const parts = new TableParts();
  parts.rowsFrom(args.source_model, ["source_model"]);
  parts.copy(args.src_pk, "key", ["src_pk"]);
  parts.give(FLAG, "computed", []);
  parts.copy(args.src_ldts, "load-date", ["src_ldts"]);
  parts.copy(args.src_source, "record-source", ["src_source"]);
  parts.read(args.src_delete_flag, ["src_delete_flag"]);
  parts.read(args.src_sequence, ["src_sequence"]);
  const key = keyOf(args.src_pk);
  const { src_delete_flag: flag } = args;
  const deleteFlag = flag === undefined ? undefined : { column: flag, values: deleteValuesOf(args) };
  return parts.table({
    kind: "satellite",
    keepsHistory: true,
    key,
    grain: keyOf(key, args.src_ldts),
    parents: [{ columns: key, kinds: ["hub", "link", "reference"], path: ["src_pk"] }],
    status: { column: FLAG, isOneSnapshot: args.source_is_single_batch, deleteFlag },
    newerThan: deleteFlag ? "key" : "table",
    loadRules: loadRulesOf(args),
    dropsDuplicates: true,
    whenFiltered: deleteFlag
      ? undefined
      : {
          impact: "breaking",
          effect: "A key that no longer arrives is recorded as deleted, though its source still has it.",
        },
  });
}

function loadRulesOf(args: MartsStatusSat): LoadRule[] {
  const { src_delete_flag: flag, src_sequence: sequence, source_is_single_batch: isSingle } = args;
  const depending = (name: string, value: string | undefined, effect: string): LoadRule => ({
    name,
    value: value?.toLowerCase() ?? "none",
    impact: "migration",
    dependsOnData: true,
    effect,
  });
  if (flag === undefined) {
    const effect = "Each key that the stage does not hold is recorded as deleted, so it must hold whole snapshots.";
    return [
      { name: "src_delete_flag", value: "none", impact: "breaking", effect },
      depending(
        "source_is_single_batch",
        isSingle?.toString(),
        "rows with several load dates may form other snapshots, so that other keys are recorded as deleted.",
      ),
    ];
  }
  return [
    depending("src_delete_flag", flag, "from now on only that flag records a key as deleted. Loaded rows stay."),
    depending(
      "delete_values",
      deleteValuesOf(args).sort().join(", "),
      "other rows count as deletes from now on. Loaded rows stay.",
    ),
    depending("src_sequence", sequence, "another change may count as the last one of its load date."),
  ];
}

/** Its whole table and its SQL. It takes over its parent's column names, ghost records and way with null keys. */
export function completeStatus(
  given: MartsStatusSat,
  parent: Model | undefined,
  context: MartContext,
): { table: Table; rendering: Rendering } {
  const loadDate = given.src_ldts ?? inherited("src_ldts", "load-date", parent, context);
  const recordSource = given.src_source ?? inherited("src_source", "record-source", parent, context);
  const args = { ...given, src_ldts: loadDate, src_source: recordSource };
  for (const argument of ["delete_values", "src_sequence"] as const) {
    if (args[argument] === undefined || args.src_delete_flag !== undefined) continue;
    context.refuse({ path: [argument] }, `${argument} is for a change feed`, "Add src_delete_flag, or remove it.");
  }
  const { ghostSources, nullKeysAreGhosts } = parent?.table ?? {};
  const table = { ...describeStatus(args), ghostSources, nullKeysAreGhosts, required: requiredOf(args, parent) };
  const key = new Key(table.key.length);
  const deleteFlag = table.status?.deleteFlag;
  const view = {
    what: jinjaString(`The status_sat ${context.model.name}`),
    relation: refTo({ name: args.source_model ?? "" }),
    key: key.list,
    selectKey: key.from(table.key),
    keyColumns: columnList(table.key),
    loadDate: column(loadDate),
    recordSource: column(recordSource),
    flag: FLAG,
    isReal: (nullKeysAreGhosts || !parent) && hasRealKey(table.key),
    hasKeys: [...table.key, ...table.required].map((name) => `${column(name)} is not null`).join(" and "),
    joinsLatest: key.joins("latest", "signals"),
    signalKey: key.of("signals"),
    outputKey: table.key.map((name, index) => `${key.names[index]} as ${portableName(name)}`).join(", "),
    outputDate: portableName(loadDate),
    outputSource: portableName(recordSource),
    isSingle: args.source_is_single_batch === true,
    isSeries: args.source_is_single_batch === false,
    isEither: args.source_is_single_batch === undefined,
    deleteFlag: deleteFlag && columnArgument(deleteFlag.column),
    deleteValues: deleteFlag?.values.map(portableString).join(", "),
    sequence: args.src_sequence && column(args.src_sequence),
  };
  return { table, rendering: { template: "marts/status-sat", view } };
}

function inherited(argument: string, role: ColumnRole, parent: Model | undefined, context: MartContext): string {
  const name = parent?.table.columns.find((found) => found.role === role)?.name;
  const hint = `Add ${argument} under dbtvault_arguments, or for all models under defaults.arguments.`;
  return name ?? context.refuse({ path: [] }, `${argument} is missing, and no parent tells it`, hint, "missing-key");
}

/** The stage's columns in which a null keeps a row out of the parent, so that it must get no status either. */
function requiredOf({ source_model: stage }: MartsStatusSat, parent: Model | undefined): string[] {
  const input = parent?.table.inputs.find(({ name }) => name === stage);
  if (!parent || !input) return [];
  const columns = (parent.table.required ?? []).flatMap((name) => columnNamed(parent.table, name) ?? []);
  return columns.flatMap((found) => namesInInput(found, input));
}
