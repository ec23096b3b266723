import { asList, isMapping } from "../../../base/value.ts";
import type { Project } from "../../../dbt/project.ts";
import type { AutomateDvStage } from "../../../generated/types.js";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Formula, Operand, Table } from "../../../vault/table.ts";
import type { DescribeContext } from "../../package.ts";
import { loadedFrom, operandOf, type TableParts } from "../../table-parts.ts";
import { escapedColumns, hashedColumn } from "../values.ts";
import { hashSettings, settingsForOneValue, varOf } from "../vars.ts";

export function describeStage(args: AutomateDvStage, { project }: DescribeContext): Table {
  const parts = loadedFrom(args);
  const formulas = [
    ...derived(args, parts),
    ...nullReplaced(args, parts, project),
    ...hashed(args, parts, project),
    ...ranked(args, parts),
  ];
  for (const { name, hash, path } of formulas) parts.give(name, hash?.purpose ?? "computed", path);
  const included = args.include_source_columns ?? true;
  if (typeof included === "string") parts.hide();
  // The macro drops the source's columns when ranks are all that it is asked for.
  const onlyRanks = formulas.length > 0 && formulas.every(({ method }) => method === "ranked");
  const passes = included === true && !onlyRanks && (typeof args.ranked_columns !== "string" || formulas.length > 0);
  return parts.table({
    kind: "stage",
    keepsHistory: false,
    formulas,
    // Each step after the derived columns selects the source's columns by name.
    looksUpColumns:
      typeof args.source_model === "string" && formulas.some(({ step }) => step > 1) ? [args.source_model] : undefined,
    hashSettings: hashSettings(project),
    passThrough: passes ? { role: "source", except: [], position: 0, path: ["source_model"] } : undefined,
  });
}

function derived(args: AutomateDvStage, parts: TableParts): Formula[] {
  return parts.entries(args.derived_columns).map(([name, value]) => {
    const texts = asList(typeof value === "object" && "source_column" in value ? value.source_column : value);
    const escaped = isMapping(value) && value.escape === true;
    const operands = texts.map(
      (text): Operand => (escaped && !hasJinja(text) ? { kind: "column", text, escaped: true } : operandOf(text)),
    );
    return { name, method: "derived", step: 1, operands, path: ["derived_columns", name] };
  });
}

function nullReplaced(args: AutomateDvStage, parts: TableParts, project: Project): Formula[] {
  return parts.entries(args.null_columns).flatMap(([key, names]) => {
    const kind = key.toLowerCase();
    if (kind !== "required" && kind !== "optional") return [];
    const path = ["null_columns", key];
    const detail = varOf(project, `null_key_${kind}`);
    return parts.visible(names).flatMap((name): Formula[] => {
      const operands = [operandOf(name)];
      return [
        { name, method: "null-replaced", step: 2, operands, detail, path },
        { name: `${name}_ORIGINAL`, method: "derived", step: 2, operands, path },
      ];
    });
  });
}

function hashed(args: AutomateDvStage, parts: TableParts, project: Project): Formula[] {
  const escaped = escapedColumns(args);
  const casing = hashSettings(project).hash_content_casing;
  return parts.entries(args.hashed_columns).map(([name, value]) => {
    const options = hashedColumn(value);
    const operands = asList(options.columns).map(
      (text): Operand => (escaped.has(text) ? { kind: "column", text, escaped: true } : operandOf(text)),
    );
    const flags = [options.is_hashdiff, options.exclude_columns].filter((flag) => typeof flag === "string");
    const sorted = Boolean(options.is_hashdiff);
    const purpose = sorted ? "hashdiff" : "key";
    const isOneValue = operands.length === 1 && operands[0]?.kind !== "jinja" && !options.exclude_columns;
    const settings = isOneValue ? settingsForOneValue(project)[purpose] : undefined;
    return {
      name,
      method: "hashed",
      step: 3,
      operands: [...operands, ...flags.map(operandOf)],
      hash: {
        purpose,
        scheme: "AutomateDV",
        sorted,
        ignoresCase: casing === "upper",
        keepsCase: sorted && casing === "disabled",
        excludes: options.exclude_columns === true,
        settings,
      },
      // For a null, `columns: A` gives a null hashdiff, but `columns: [A]` gives the hash of the null placeholder.
      detail: sorted && typeof options.columns === "string" ? "null stays null" : undefined,
      path: ["hashed_columns", name],
    };
  });
}

function ranked(args: AutomateDvStage, parts: TableParts): Formula[] {
  return parts.entries(args.ranked_columns).map(([name, rank]) => {
    const order =
      typeof rank === "string"
        ? []
        : asList(rank.order_by).flatMap((item) => (typeof item === "string" ? item : Object.keys(item)));
    const texts = typeof rank === "string" ? [rank].filter(hasJinja) : [...asList(rank.partition_by), ...order];
    return {
      name,
      method: "ranked",
      step: 4,
      operands: texts.map(operandOf),
      detail: typeof rank === "string" ? undefined : rankDetail(rank),
      path: ["ranked_columns", name],
    };
  });
}

type Rank = Exclude<Exclude<AutomateDvStage["ranked_columns"], string | undefined>[string], string>;

/** Leaves out the columns' names, which are operands. */
function rankDetail({ dense_rank: dense, partition_by: partition, order_by: order }: Rank): string {
  const directions = asList(order).flatMap((item) => (typeof item === "string" ? "asc" : Object.values(item)));
  const kind = typeof dense === "string" ? dense : dense ? "dense rank" : "rank";
  return `${kind} within ${asList(partition).length}, ordered ${directions.join(", ").toLowerCase()}`;
}
