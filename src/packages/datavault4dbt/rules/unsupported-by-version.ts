import type { Path } from "../../../base/diagnostics/place.ts";
import { own } from "../../../base/value.ts";
import { runsOnlyOn } from "../../../dbt/adapters.ts";
import type { Datavault4DbtStage } from "../../../generated/types.js";
import type { Model } from "../../../vault/model.ts";
import type { Rule } from "../../../vault/rule.ts";
import { entriesOf, hashedColumn } from "../values.ts";
import { hasVersion, knownVersion, NAME, NEWEST } from "../versions.ts";
import { isBareType } from "../working-form.ts";

const batches = (version: string) => ({ disable_hwm: version, source_is_single_batch: version });

/** The version that brought a macro, where that is not the first. */
const MACROS: Record<string, string> = {
  ref_hub: "1.1.0",
  ref_sat_v0: "1.1.0",
  ref_sat_v1: "1.1.0",
  ref_table: "1.1.0",
  eff_sat_v0: "1.8.0",
};

/** The version that brought an argument, where that is later than its macro's. */
const ARGUMENTS: Record<string, Record<string, string>> = {
  stage: { enable_ghost_records: "1.4.1" },
  hub: { disable_hwm: "1.1.0", additional_columns: "1.12.0" },
  link: { disable_hwm: "1.1.0", additional_columns: "1.12.0" },
  nh_link: { ...batches("1.1.0"), union_strategy: "1.9.1", additional_columns: "1.12.0" },
  sat_v0: { ...batches("1.3.0"), additional_columns: "1.17.0" },
  sat_v1: { include_payload: "1.1.0" },
  ma_sat_v0: { ...batches("2.0.0"), additional_columns: "1.17.0" },
  nh_sat: { source_is_single_batch: "1.1.0", additional_columns: "1.17.0" },
  eff_sat_v0: { additional_columns: "1.17.0" },
  rec_track_sat: { disable_hwm: "1.1.0", additional_columns: "1.17.0" },
  ref_hub: { additional_columns: "1.17.0" },
  ref_sat_v0: { ...batches("1.3.0"), additional_columns: "1.17.0" },
  pit: { refer_to_ghost_records: "1.9.3", snapshot_optimization: "1.15.0" },
  control_snap_v0: { end_date: "1.3.0" },
};

type Feature = [what: string, since: string, path: Path];

export const unsupportedByVersion: Rule = {
  code: "unsupported-by-version",
  *checkModel(model, context) {
    const { project } = context;
    if (model.customMacro || hasVersion(project, NEWEST)) return;
    const version = `${NAME} ${knownVersion(project)}`;
    for (const [what, since, path] of featuresOf(model)) {
      if (hasVersion(project, since)) continue;
      yield {
        message: `${model.name} has ${what}, which ${version} does not know.`,
        hint: `Upgrade to ${since} or later in packages.yml.`,
        location: (path.length > 0 ? model.argument(path) : model.place.at("model_type")).locate(),
        cause: what,
      };
    }
    // Early versions put the quotes round it themselves on Snowflake.
    if (isBareType(model, context) && runsOnlyOn(project, (adapter) => adapter !== "snowflake")) {
      yield {
        message: `The pit_type of ${model.name} has no ! in front, so ${version} may read it as a column.`,
        hint: `Write "!${model.arguments.pit_type}".`,
        location: model.argument(["pit_type"]).locate(),
      };
    }
  },
};

function* featuresOf({ type, arguments: args }: Model): Iterable<Feature> {
  yield [`the model_type ${type}`, own(MACROS, type) ?? "0", []];
  for (const [name, since] of Object.entries(own(ARGUMENTS, type) ?? {}))
    if (name in args) yield [`the argument ${name}`, since, [name]];
  if (Array.isArray(args.source_models)) yield ["source_models as a list", "1.1.0", ["source_models"]];
  if (Array.isArray(args.prejoined_columns)) yield ["prejoined_columns as a list", "1.9.0", ["prejoined_columns"]];
  if ((type === "sat_v0" || type === "ref_sat_v0") && args.src_hashdiff === undefined)
    yield ["a satellite without src_hashdiff", "1.18.3", []];
  const { hashed_columns: hashes }: Datavault4DbtStage = args;
  for (const [name, value] of entriesOf(hashes))
    if (hashedColumn(value).use_trim !== undefined) yield ["use_trim", "1.16.0", ["hashed_columns", name, "use_trim"]];
}
