// The model types that belong to no package. Only this file is on every run's path: `complete.ts` does the work.
import type { Mapping } from "../../base/value.ts";
import type { TableKind } from "../../vault/table.ts";
import { withMaterialization } from "../materialization.ts";
import type { MacroPackage, ModelType } from "../package.ts";
import { TableParts } from "../table-parts.ts";

/** A table of which only the kind is known, until the models that it reads are. */
const pending = (kind: TableKind) => () => new TableParts().table({ kind, keepsHistory: false, isOpaque: true });

/** A default for `satellites` is meant for PITs, whose argument of that name has another form. */
const rebuilt = { materialized: "table", neverInherits: ["satellites"] };

const MODEL_TYPES: Record<string, ModelType> = {
  status_sat: {
    schema: "marts/status_sat",
    prefix: "status_",
    materialized: "incremental",
    // For datavault4dbt's satellites this argument says only that no key is staged twice.
    neverInherits: ["source_is_single_batch"],
    describe: pending("satellite"),
  },
  dimension: { schema: "marts/dimension", prefix: "dim_", ...rebuilt, describe: pending("dimension") },
  fact: { schema: "marts/fact", prefix: "fact_", ...rebuilt, describe: pending("fact") },
  rebuild: { schema: "marts/rebuild", prefix: "rebuilt_", ...rebuilt, materialized: "view", describe: pending("view") },
};

/** A folder-wide `incremental` is meant for hubs and satellites: it would make a mart append its rows again. */
function configure({ materialized }: ModelType, own: Mapping, inherited: Mapping): Mapping {
  const appends = materialized !== "incremental" && inherited.materialized === "incremental";
  return withMaterialization(own, appends ? {} : inherited, materialized);
}

/** Stands where other models have their package. No `package` option names it. */
export const MARTS: Pick<MacroPackage, "name" | "modelTypes" | "configure" | "ownMacros"> = {
  name: "marts",
  modelTypes: MODEL_TYPES,
  configure,
  ownMacros: { fileName: "dbtv_marts.sql", template: "marts/macros", hashMacros: [] },
};
