import type { Rule } from "../../../vault/rule.ts";
import { replayedLoads } from "../../replayed-loads.ts";

export const replayedStage: Rule = {
  code: "replayed-loads",
  kinds: ["satellite"],
  checkModel(model, { vault }) {
    const { disable_hwm: isDisabled, src_hashdiff: hashdiff, src_payload: payload } = model.arguments;
    const comparesWithLatest = hashdiff !== undefined || payload !== undefined;
    return isDisabled === true && comparesWithLatest ? replayedLoads(vault, model, "Remove disable_hwm.") : [];
  },
};
