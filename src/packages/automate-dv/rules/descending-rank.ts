import { asList, isMapping, mappingAt, own } from "../../../base/value.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { isComputed, originOf } from "../../../vault/lineage/walk.ts";
import type { Rule } from "../../../vault/rule.ts";
import { loadDateIds } from "../../replayed-loads.ts";
import { packageConfig } from "../config-keys.ts";

/** The materialization loads rank 1 first, and each step compares its rows with the latest loaded ones. */
export const descendingRank: Rule = {
  code: "invalid-load-config",
  kinds: ["satellite"],
  *checkModel(model, { vault }) {
    if (model.effectiveConfig.materialized !== "vault_insert_by_rank" || model.type === "xts") return;
    const [input] = model.table.inputs;
    const rank = originOf(vault, input, String(packageConfig(model, "rank_column")));
    // A wrapper may keep only the first rank, which is then the latest row.
    if (!isComputed(rank) || rank.formula.method !== "ranked" || model.wrapper || rank.model.wrapper) return;
    const { model: stage, formula } = rank;
    if (stage.name !== input?.name) return;
    const [first] = asList(mappingAt(own(mappingAt(stage.arguments.ranked_columns), formula.name)).order_by);
    const order = isMapping(first) ? Object.entries(first).flat().join(" ") : String(first);
    const column = /^(\S+)\s+desc\b/i.exec(order)?.[1];
    if (!column || !loadDateIds(vault, model).includes(columnId(column))) return;
    yield {
      message: `${model.name} loads by the rank ${formula.name}, which ${stage.name} orders by ${column} descending. The newest version of a key is loaded first, so older ones are compared with the wrong row.`,
      hint: `Write order_by: ${column}.`,
      location: stage.argument([...formula.path, "order_by"]).locate(),
      cause: `${stage.name}.${formula.name}`,
    };
  },
};
