import { type ModelType, modelType } from "../package.ts";
import { describeHub, describeLink, describeRefHub } from "./describe/hubs-and-links.ts";
import { withLoadRules } from "./describe/load-rules.ts";
import {
  describeEffSat,
  describeNhSat,
  describeRecTrackSat,
  describeRefSat,
  describeSat,
} from "./describe/satellites.ts";
import { describePit, describeSnap, describeSnapView } from "./describe/snapshots.ts";
import { describeStage } from "./describe/stage.ts";
import { describeRefSatView, describeRefTable, describeSatView } from "./describe/views.ts";

const table = (prefix: string) => ({ prefix, materialized: "incremental" });
const view = (prefix: string) => ({ prefix, materialized: "view" });

export const MODEL_TYPES = {
  stage: modelType("datavault4dbt/stage", describeStage, {
    ...view("stg_"),
    whenAbsent: { include_source_columns: true, enable_ghost_records: true },
  }),
  hub: modelType("datavault4dbt/hub", withLoadRules(describeHub), table("hub_")),
  link: modelType("datavault4dbt/link", withLoadRules(describeLink), table("lnk_")),
  nh_link: modelType("datavault4dbt/nh_link", withLoadRules(describeLink), {
    ...table("nh_lnk_"),
    whenAbsent: { union_strategy: "all" },
  }),
  sat_v0: modelType("datavault4dbt/sat_v0", withLoadRules(describeSat), table("sat_")),
  sat_v1: modelType("datavault4dbt/sat_v1", describeSatView, {
    ...view("sat_v1_"),
    whenAbsent: { include_payload: true },
  }),
  ma_sat_v0: modelType("datavault4dbt/ma_sat_v0", withLoadRules(describeSat), table("ma_sat_")),
  ma_sat_v1: modelType("datavault4dbt/ma_sat_v1", describeSatView, view("ma_sat_v1_")),
  nh_sat: modelType("datavault4dbt/nh_sat", withLoadRules(describeNhSat), table("nh_sat_")),
  eff_sat_v0: modelType("datavault4dbt/eff_sat_v0", withLoadRules(describeEffSat), table("eff_sat_")),
  rec_track_sat: modelType("datavault4dbt/rec_track_sat", withLoadRules(describeRecTrackSat), table("rec_track_sat_")),
  ref_hub: modelType("datavault4dbt/ref_hub", withLoadRules(describeRefHub), table("ref_hub_")),
  ref_sat_v0: modelType("datavault4dbt/ref_sat_v0", withLoadRules(describeRefSat), table("ref_sat_")),
  ref_sat_v1: modelType("datavault4dbt/ref_sat_v1", describeRefSatView, view("ref_sat_v1_")),
  ref_table: modelType("datavault4dbt/ref_table", describeRefTable, {
    ...view("ref_"),
    readsOthers: true,
    whenAbsent: { historized: "latest" },
  }),
  pit: modelType("datavault4dbt/pit", describePit, {
    ...table("pit_"),
    readsOthers: true,
    // A stage's ldts is a raw column, and a PIT's is what the stage has renamed that to.
    neverInherits: ["ldts"],
    whenAbsent: { refer_to_ghost_records: true },
  }),
  control_snap_v0: modelType("datavault4dbt/control_snap_v0", describeSnap, table("snap_")),
  control_snap_v1: modelType("datavault4dbt/control_snap_v1", describeSnapView, view("snap_v1_")),
} satisfies Record<string, ModelType>;
