import { type ModelType, modelType } from "../package.ts";
import { describeHub, describeLink, describeNhLink, describeRefTable } from "./describe/hubs-and-links.ts";
import { describeBridge, describePit } from "./describe/query-tables.ts";
import { describeEffSat, describeMaSat, describeSat, describeXts } from "./describe/satellites.ts";
import { describeStage } from "./describe/stage.ts";

const materialized = "incremental";
const whenAbsent = { src_payload: [] };

export const MODEL_TYPES = {
  stage: modelType("automate-dv/stage", describeStage, { prefix: "stg_", materialized: "view" }),
  hub: modelType("automate-dv/hub", describeHub, { prefix: "hub_", materialized }),
  link: modelType("automate-dv/link", describeLink, { prefix: "lnk_", materialized }),
  t_link: modelType("automate-dv/t_link", describeNhLink, { prefix: "t_lnk_", formerPrefix: "tlnk_", materialized }),
  nh_link: modelType("automate-dv/nh_link", describeNhLink, { prefix: "nh_lnk_", materialized }),
  sat: modelType("automate-dv/sat", describeSat, { prefix: "sat_", materialized, whenAbsent }),
  eff_sat: modelType("automate-dv/eff_sat", describeEffSat, { prefix: "eff_sat_", materialized }),
  ma_sat: modelType("automate-dv/ma_sat", describeMaSat, { prefix: "ma_sat_", materialized, whenAbsent }),
  xts: modelType("automate-dv/xts", describeXts, { prefix: "xts_", materialized }),
  pit: modelType("automate-dv/pit", describePit, { prefix: "pit_", materialized: "pit_incremental" }),
  bridge: modelType("automate-dv/bridge", describeBridge, { prefix: "bridge_", materialized: "bridge_incremental" }),
  ref_table: modelType("automate-dv/ref_table", describeRefTable, { prefix: "ref_", materialized }),
} satisfies Record<string, ModelType>;
