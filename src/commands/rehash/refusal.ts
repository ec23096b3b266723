import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Place } from "../../base/diagnostics/place.ts";
import type { Model } from "../../vault/model.ts";

const NEW_TABLE = "Keep this table as it is, and load a new model with the new hashes beside it.";

export function refusal(
  model: Model,
  why: string,
  hint = NEW_TABLE,
  place: Place = model.place.at("name"),
): Diagnostic {
  return diagnostic("cannot-rehash", `${model.name} cannot be rehashed: ${why}.`, place.locate(), hint);
}
