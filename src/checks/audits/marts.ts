import { namesInRole } from "../../vault/columns.ts";
import { modelOf } from "../../vault/vault.ts";
import type { CanRefer } from "./checks.ts";
import type { Staged } from "./staged.ts";

/** The fields of a dimension's or fact's load, whose source is its parent. */
export function martFields({ vault, model: { table }, input }: Staged, canRefer: CanRefer) {
  const [own, ...toDimensions] = table.parents;
  const parent = modelOf(vault, input);
  const trackers = table.trackedBy?.map(({ model, key, loadDate, flag, endDate, openEnd }) => ({
    table: model,
    key,
    load_date: loadDate,
    flag,
    end_date: endDate,
    open_end: openEnd,
  }));
  return {
    key: own?.columns ?? [],
    business_key: parent && namesInRole(parent.table, "business-key"),
    record_source: undefined,
    current_flag: table.period?.isCurrent,
    trackers: trackers?.filter((tracker) => canRefer(tracker.table)),
    dimensions: toDimensions.flatMap(({ columns: [column = ""], target }) =>
      target && canRefer(target.model) ? { column, table: target.model, key: target.columns[0] ?? "" } : [],
    ),
  };
}
