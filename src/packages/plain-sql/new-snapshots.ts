import type { Mapping } from "../../base/value.ts";
import { packageConfig } from "../automate-dv/config-keys.ts";
import type { ModelType } from "../package.ts";

export const ONLY_NEW_SNAPSHOTS = "only_new_snapshots";

/** Whether a PIT or bridge with this config keeps its stored snapshots. */
export function addsOnlyNewSnapshots(effectiveConfig: Mapping): boolean {
  return packageConfig({ effectiveConfig }, ONLY_NEW_SNAPSHOTS) === true;
}

/** A PIT's or bridge's type, whose table says when it does not select all its rows again. */
export function withNewSnapshots(type: ModelType): ModelType {
  return {
    ...type,
    describe: (args, context) => ({
      ...type.describe(args, context),
      rewritesRows: !addsOnlyNewSnapshots(context.config),
    }),
  };
}
