import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Place } from "../base/diagnostics/place.ts";
import { guessFrom } from "../base/diagnostics/suggest.ts";
import { isMapping, type Mapping, type Value } from "../base/value.ts";
import type { YamlDocument } from "../syntax/yaml/document.ts";
import { keysOf } from "./schema.ts";

/** Beside `dbtvault`, a top-level key can only be a home for anchors. */
export function strayKeys(file: string, data: Mapping, top: Place): Diagnostic[] {
  const belongsInside = (key: string) => key === "models" || key === "defaults";
  const holdsAnchors = (key: string) => /^(anchors$|x-|[_.])/.test(key) || top.at(key).holdsAnchor();
  return Object.keys(data)
    .filter((key) => !keysOf("file").includes(key) && (belongsInside(key) || !holdsAnchors(key)))
    .map((key) => {
      const guess = guessFrom(key, keysOf("file"));
      const hint = guess ? `Did you mean ${guess}?` : "Allowed: version, dbtvault, and keys that hold anchors.";
      return notATopLevelKey(file, key, top, belongsInside(key) ? "Indent it under dbtvault." : hint);
    });
}

/**
 * A file without the `dbtvault` key is passed over, unless it is plainly meant as a config: passing over that one
 * would remove its models.
 */
export function withoutVaultKey(file: string, { data, place }: YamlDocument): Diagnostic | undefined {
  const entries = isMapping(data) ? Object.entries(data).filter(([key]) => key !== "version") : [];
  if (data === null || (isMapping(data) && entries.length === 0)) return undefined;
  const misspelt = entries.find(
    ([key, value]) => guessFrom(key.replace(/[-_ ]/g, ""), ["dbtvault"]) || holdsModels(value),
  );
  if (misspelt) return notATopLevelKey(file, misspelt[0], place, "Did you mean dbtvault?");
  const hint = "A config has the form dbtvault: { defaults: …, models: [ … ] }.";
  if (!isMapping(data) || holdsModels(data) || "model_type" in data) {
    return diagnostic("missing-key", `The top-level key dbtvault is missing from ${file}.`, place.locate(), hint);
  }
  return diagnostic("not-a-vault-config", `${file} has no dbtvault key, so it is ignored.`, place.locate(), hint);
}

function notATopLevelKey(file: string, key: string, top: Place, hint: string): Diagnostic {
  return diagnostic("unknown-key", `${key} is not a top-level key of ${file}.`, top.at(key).locateKey(), hint);
}

function holdsModels(value: Value): boolean {
  if (!isMapping(value)) return false;
  const models = Array.isArray(value.models) ? value.models : [];
  return "defaults" in value || models.some((item) => isMapping(item) && "model_type" in item);
}
