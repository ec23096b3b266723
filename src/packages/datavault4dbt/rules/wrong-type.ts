import { listed } from "../../../base/words.ts";
import { columnSetId } from "../../../syntax/sql/names.ts";
import type { Model } from "../../../vault/model.ts";
import { parentOfKey } from "../../../vault/relationships.ts";
import type { Finding, Rule, RuleContext } from "../../../vault/rule.ts";
import { modelOf } from "../../../vault/vault.ts";

export const wrongType: Rule = {
  code: "wrong-type-for-parent",
  kinds: ["satellite", "view"],
  *checkModel(model, context) {
    if (model.type === "nh_sat") yield* onHistorizedParent(model, context);
    else if (model.table.parents[0]?.sameAsInput) yield* endDatesOtherRows(model, context);
  },
};

function* onHistorizedParent(model: Model, { vault }: RuleContext): Iterable<Finding> {
  const parent = parentOfKey(vault, model);
  if (parent?.type !== "hub" && parent?.type !== "link") return;
  yield {
    message: `${model.name} is an nh_sat, but its parent ${parent.name} is a ${parent.type}. It keeps only the first row of each key, so no change is ever loaded.`,
    hint: `Make it a sat_v0. If its rows never change, set rules: { wrong-type-for-parent: "off" } in its options.`,
    location: model.place.at("model_type").locate(),
  };
}

/** A view ends each row when the next one of its key starts, so its key must be the satellite's. */
function* endDatesOtherRows(view: Model, { vault, columns }: RuleContext): Iterable<Finding> {
  const satellite = modelOf(vault, view.table.inputs[0]);
  if (satellite?.type === "hub" || satellite?.type === "link") {
    yield {
      message: `${view.name} is a ${view.type}, but ${satellite.name} is a ${satellite.type}, which has no versions to end-date.`,
      hint: `Name a satellite of ${satellite.name} here.`,
      location: view.argument(view.table.inputs[0]?.path ?? []).locate(),
    };
  }
  if (satellite?.table.kind !== "satellite") return;
  const { key } = view.table;
  if (view.type !== "ma_sat_v1" && satellite.table.columns.some(({ role }) => role === "dependent-key")) {
    yield {
      message: `${view.name} is a ${view.type}, but ${satellite.name} is multi-active. The rows of one load end each other, so only one of them stays current.`,
      hint: "Make it an ma_sat_v1, with the multi-active key as its ma_attribute.",
      location: view.place.at("model_type").locate(),
    };
  }
  const isKnown = satellite.table.key.length > 0 && key.every((name) => columns.has(satellite, name));
  if (!isKnown || columnSetId(key) === columnSetId(satellite.table.key)) return;
  yield {
    message: `${view.name} end-dates the rows of each ${listed(key)}, but the key of ${satellite.name} is ${listed(satellite.table.key)}. The wrong rows will be current.`,
    hint: `Use ${listed(satellite.table.key)} as its key.`,
    location: view.argument(view.table.parents[0]?.path ?? []).locate(),
  };
}
