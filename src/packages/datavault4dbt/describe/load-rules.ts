import { cached } from "../../../base/collections.ts";
import { asList, isMapping, type Value } from "../../../base/value.ts";
import { adaptersOf } from "../../../dbt/adapters.ts";
import type { Project } from "../../../dbt/project.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Input, LoadRule, Table } from "../../../vault/table.ts";
import type { DescribeContext } from "../../package.ts";
import { allHaveRsrcStatic, type SourceModels, sourcesOf } from "../values.ts";
import { flagText, varName, varOf, varOn } from "../vars.ts";

/** The vars that fill the other columns of the ghost records, with their defaults. */
const GHOST_VALUES = {
  unknown_value__STRING: "(unknown)",
  unknown_value_alt__STRING: "u",
  unknown_value__numeric: "-1",
  error_value__STRING: "(error)",
  error_value_alt__STRING: "e",
  error_value__numeric: "-2",
  beginning_of_all_times_date: "0001-01-01",
  end_of_all_times_date: "8888-12-31",
};
const GHOST_SOURCES = { default_unknown_rsrc: "SYSTEM", default_error_rsrc: "ERROR" };

/** How a table's ghost records, and those of its stage, are known. */
export const GHOSTS: Pick<Table, "ghostSources" | "nullKeysAreGhosts"> = {
  ghostSources: {
    unknown: { var: varName("default_unknown_rsrc"), usual: GHOST_SOURCES.default_unknown_rsrc },
    error: { var: varName("default_error_rsrc"), usual: GHOST_SOURCES.default_error_rsrc },
  },
  nullKeysAreGhosts: true,
};

const STARTS_IN_1901 = new Set(["synapse", "sqlserver"]);

/** Each warehouse spells a time in its own way. */
function uniformTime(value: string): string {
  return value.replace(/^(\d{4}-\d\d-\d\d)[T ](\d\d)[-:](\d\d)[-:]/, "$1 $2:$3:");
}

/** The project's warehouses, or where those are not known, all that a var names. */
export function adaptersFor(project: Project, name: string): readonly string[] {
  const known = adaptersOf(project);
  if (known.length > 0) return known;
  const given = varOf(project, name);
  return isMapping(given) ? Object.keys(given).sort() : [""];
}

/** A var that may be a mapping by adapter. Only what differs from the default on the project's warehouses counts. */
function varRule(project: Project, name: string, usual: string): Pick<LoadRule, "name" | "value"> {
  const values = adaptersFor(project, name).flatMap((adapter) => {
    const absent = STARTS_IN_1901.has(adapter) ? usual.replace(/^0001/, "1901") : usual;
    const value = uniformTime(varOn(project, name, adapter) ?? absent);
    return value.toLowerCase() === absent.toLowerCase() ? [] : value;
  });
  return { name: `var ${varName(name)}`, value: [...new Set(values)].join(", ") || "the default" };
}

/** A record source is compared letter by letter. */
function sourceRule(project: Project, name: string, usual: string): LoadRule {
  return {
    name: `var ${varName(name)}`,
    value: String(varOf(project, name) ?? usual),
    impact: "migration",
    effect:
      "The loaded ghost record keeps the old record source, and that value no longer identifies it as a ghost record. Update that row.",
  };
}

const ghostRules = cached((project: Project) => {
  const end = varRule(project, "end_of_all_times", "8888-12-31 23:59:59");
  const always: LoadRule[] = [
    {
      ...varRule(project, "beginning_of_all_times", "0001-01-01 00:00:01"),
      impact: "migration",
      effect:
        "The loaded unknown record keeps the old load date, so joins by the new one, such as a PIT's, miss it. Update that row before the next run.",
    },
    ...Object.entries(GHOST_SOURCES).map(([name, usual]) => sourceRule(project, name, usual)),
    ...Object.entries(GHOST_VALUES).map(
      ([name, usual]): LoadRule => ({
        ...varRule(project, name, usual),
        impact: "safe",
        effect: "It only fills ghost records, and the loaded ones keep their values.",
      }),
    ),
  ];
  const marked: LoadRule = {
    ...end,
    impact: "breaking",
    effect:
      "The loaded error record keeps the old load date, which becomes the high-water mark: runs succeed but load nothing.",
  };
  const unmarked: LoadRule = {
    ...end,
    impact: "migration",
    effect:
      "The loaded error record keeps the old load date, and that value no longer identifies it as a ghost record. Update that row before the next run.",
  };
  return { marked: [marked, ...always], unmarked: [unmarked, ...always] };
});

/** Adds what holds for every table that loads from a stage: its ghost records, and its high-water mark. */
export function withLoadRules<Args extends object>(describe: (args: Args, context: DescribeContext) => Table) {
  return (args: Args, context: DescribeContext): Table => {
    const table = describe(args, context);
    const disabled = "disable_hwm" in args ? flagText((args.disable_hwm ?? false) as Value) : "false";
    const ghosts = ghostRules(context.project)[disabled === "true" ? "unmarked" : "marked"];
    const inputs = disabled === "true" ? table.inputs : withHighWaterMarks(table, args);
    const byJinja = hasJinja(disabled) ? disabled : "a plain value";
    const flag: LoadRule = {
      name: "disable_hwm",
      value: byJinja,
      impact: "migration",
      dependsOnData: true,
      effect: "late rows may be skipped, or old ones loaded again.",
    };
    return {
      ...table,
      ...GHOSTS,
      skipsUnselected: true,
      inputs,
      loadRules: [...(table.loadRules ?? []), flag, ...ghosts],
    };
  };
}

/** Several sources get marks only if each has an `rsrc_static`. */
function withHighWaterMarks({ inputs }: Table, args: object): Input[] {
  const sources = "source_models" in args ? sourcesOf(args.source_models as SourceModels) : [];
  const isStatic = sources.length > 0 && allHaveRsrcStatic(sources);
  if (!isStatic) return inputs.map((input) => (sources.length > 1 ? input : { ...input, highWaterMark: {} }));
  const patterns = new Map(sources.map((source) => [source.path.join(), asList(source.rsrc_static)]));
  return inputs.map((input) => ({ ...input, highWaterMark: { recordSources: patterns.get(input.path.join()) } }));
}

export function activeFlagType(project: Project): LoadRule {
  return {
    ...varRule(project, "is_active_datatype", "boolean"),
    impact: "migration",
    effect: "The loaded column keeps its type, so the next run may fail. Alter the table first.",
  };
}
