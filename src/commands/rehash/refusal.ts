import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Place } from "../../base/diagnostics/place.ts";
import type { Model } from "../../vault/model.ts";

const FULL_REFRESH = "Reload it with dbt run --full-refresh, which is safe only while the sources hold all history.";

export function refusal(
  model: Model,
  why: string,
  hint = FULL_REFRESH,
  place: Place = model.place.at("name"),
): Diagnostic {
  return diagnostic("cannot-rehash", `${model.name} cannot be rehashed: ${why}.`, place.locate(), hint);
}
