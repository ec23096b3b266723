import type { Place } from "../../base/diagnostics/place.ts";
import type { Model } from "../../vault/model.ts";

/** Why a loaded table cannot be carried through a change. */
export interface Refusal {
  model: Model;
  /** A clause. */
  why: string;
  hint: string;
  place: Place;
}

const NEW_TABLE = "Keep this table as it is, and load a new model with the change beside it.";

export function refusal(model: Model, why: string, hint = NEW_TABLE, place: Place = model.place.at("name")): Refusal {
  return { model, why, hint, place };
}
