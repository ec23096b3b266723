import { runsOnlyOn } from "../../../dbt/adapters.ts";
import { warehouse } from "../../../dbt/warehouses/warehouse.ts";
import type { Datavault4DbtHub } from "../../../generated/types.js";
import { loadsInPlace } from "../../../vault/history.ts";
import { stageChain } from "../../../vault/lineage/stages.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule } from "../../../vault/rule.ts";
import { modelOf, type Vault } from "../../../vault/vault.ts";
import { sourcesOf } from "../values.ts";

/**
 * These macros compare with `MAX(ldts)`, which is null in an empty table. The other macros, and all of those for T-SQL,
 * use a default date instead.
 */
const MARK_MAY_BE_NULL = ["hub", "link", "nh_link", "rec_track_sat"];

export const emptyFirstLoad: Rule = {
  code: "empty-first-load",
  *checkModel(model, { project, vault }) {
    if (runsOnlyOn(project, (adapter) => warehouse(adapter).isTSql === true)) return;
    const stage = loadsInPlace(model) && hasOneMark(model) && stageWithoutGhosts(vault, model);
    if (!stage) return;
    yield {
      message: `${stage.name} adds no ghost records. If the first load of ${model.name} is empty, its high-water mark stays null, and it never loads a row.`,
      hint: `Remove enable_ghost_records: false. If the first load has rows, set rules: { empty-first-load: "off" }.`,
      location: stage.argument(["enable_ghost_records"]).locate(),
      cause: "",
    };
  },
};

export const pitWithoutGhosts: Rule = {
  code: "pit-without-ghosts",
  kinds: ["pit"],
  *checkModel(model, { vault }) {
    if ((model.arguments.refer_to_ghost_records ?? true) !== true) return;
    for (const input of model.table.inputs) {
      const listed = modelOf(vault, input);
      const satellite = listed?.table.kind === "view" ? modelOf(vault, listed.table.inputs[0]) : listed;
      const stage = satellite?.table.kind === "satellite" && stageWithoutGhosts(vault, satellite);
      if (!stage) continue;
      yield {
        message: `${model.name} points at a ghost record until a key has a row in ${input.name}, but ${stage.name} adds none. An inner join to the satellite loses those rows.`,
        hint: `Remove enable_ghost_records: false from ${stage.name}, or set refer_to_ghost_records: false and use left joins.`,
        cause: "",
      };
    }
  },
};

function hasOneMark(model: Model): boolean {
  if (model.table.kind === "stage") return true;
  const { source_models: given, disable_hwm: isDisabled }: Datavault4DbtHub = model.arguments;
  if (!MARK_MAY_BE_NULL.includes(model.type) || isDisabled) return false;
  const [only, other] = sourcesOf(given);
  return !other && only?.rsrc_static === undefined;
}

/** A stage passes on the ghost records of the stage that it reads. */
function stageWithoutGhosts(vault: Vault, model: Model): Model | undefined {
  const chain = stageChain(vault, model.table.kind === "stage" ? model : model.table.inputs[0]);
  return chain.every((stage) => stage.arguments.enable_ghost_records === false) ? chain[0] : undefined;
}
