import type { Mapping } from "../../base/value.ts";
import type { Project } from "../../dbt/project.ts";
import type { Datavault4DbtPit } from "../../generated/types.js";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { jinjaString } from "../../syntax/jinja/write.ts";
import { withMaterialization } from "../materialization.ts";
import type { Call, ModelType } from "../package.ts";
import { CLEAN_UP } from "./describe/snapshots.ts";
import { MODEL_TYPES } from "./model-types.ts";
import { aliasOf } from "./vars.ts";
import { NAME } from "./versions.ts";

export function configure(type: ModelType, own: Mapping, inherited: Mapping, project: Project, call: Call): Mapping {
  // A folder-wide `incremental` is meant for hubs and satellites: it would make a view append its rows again.
  const appends =
    inherited.materialized === "incremental" &&
    type.materialized === "view" &&
    type.describe(call.args, { project, package: NAME, config: own }).rewritesRows;
  const config = withMaterialization(own, appends ? {} : inherited, type.materialized);
  const needsHook =
    type === MODEL_TYPES.pit &&
    (config.materialized ?? inherited.materialized) === "incremental" &&
    !("post_hook" in own) &&
    !JSON.stringify(inherited.post_hook ?? "").includes(CLEAN_UP);
  const hook = needsHook ? cleanUpHook(call, project) : undefined;
  return hook ? { ...config, post_hook: hook } : config;
}

/** Deletes the rows of snapshots that are no longer active. Undefined where no column is known to tell those. */
function cleanUpHook({ args, others }: Call, project: Project): string | undefined {
  const { snapshot_relation: name = "", snapshot_trigger_column: trigger, sdts }: Datavault4DbtPit = args;
  const usual = aliasOf(project, "snapshot_trigger_column");
  if (trigger === undefined && !others?.columns.has({ name }, usual)) return undefined;
  if ([name, trigger ?? "", sdts ?? ""].some(hasJinja)) return undefined;
  const quoted = (text: string) => (/^\w+$/.test(text) ? `'${text}'` : jinjaString(text));
  const given = [
    quoted(name),
    ...(trigger === undefined || trigger === usual ? [] : [`snapshot_trigger_column=${quoted(trigger)}`]),
    ...(sdts === undefined ? [] : [`sdts=${quoted(sdts)}`]),
  ];
  return `{{ ${NAME}.${CLEAN_UP}(${given.join(", ")}) }}`;
}
