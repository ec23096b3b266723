import type { Place } from "../../../base/diagnostics/place.ts";
import { isMapping } from "../../../base/value.ts";
import { compareVersions } from "../../../base/version.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule } from "../../../vault/rule.ts";
import { packageConfig, placeOfPackageConfig } from "../config-keys.ts";
import { versionOf } from "../versions.ts";

interface Feature {
  name: string;
  since: string;
  /** Where a model uses it, if it does. */
  usedBy(model: Model): Place | false;
}

const macro = (name: string, since: string): Feature => ({
  name: `the ${name} macro`,
  since,
  usedBy: (model) => model.type === name && model.place.at("model_type"),
});

const argument = (name: string, since: string): Feature => ({
  name: `the argument ${name}`,
  since,
  usedBy: (model) => name in model.arguments && model.argument([name]),
});

const payloadExclusion = (type: string, since: string): Feature => ({
  name: `exclude_columns in the payload of a ${type}`,
  since,
  usedBy: (model) => model.type === type && isMapping(model.arguments.src_payload) && model.argument(["src_payload"]),
});

const shape = (name: string, since: string, within: string, key: string): Feature => ({
  name,
  since,
  usedBy: (model) => {
    const values = model.arguments[within];
    return (
      isMapping(values) &&
      Object.values(values).some((value) => isMapping(value) && key in value) &&
      model.argument([within]).find(key)
    );
  },
});

const FEATURES: Feature[] = [
  macro("nh_link", "0.11.5"),
  payloadExclusion("ma_sat", "0.10.2"),
  {
    name: "apply_source_filter",
    since: "0.10.1",
    usedBy: (model) =>
      model.type === "sat" &&
      packageConfig(model, "apply_source_filter") === true &&
      placeOfPackageConfig(model, "apply_source_filter"),
  },
  macro("ref_table", "0.10.0"),
  argument("src_extra_columns", "0.9.0"),
  argument("null_columns", "0.9.0"),
  payloadExclusion("sat", "0.9.0"),
  shape("a derived column with source_column", "0.9.0", "derived_columns", "source_column"),
  ...["xts", "pit", "bridge"].map((name) => macro(name, "0.7.9")),
  shape("dense_rank", "0.7.8", "ranked_columns", "dense_rank"),
  macro("ma_sat", "0.7.5"),
  argument("ranked_columns", "0.7.2"),
];

export const unsupportedByVersion: Rule = {
  code: "unsupported-by-version",
  *checkVault({ project, models }) {
    const version = versionOf(project, models[0]?.package ?? "");
    const lacking = FEATURES.filter(({ since }) => compareVersions(version, since) < 0);
    if (lacking.length === 0) return;
    for (const model of models) {
      // The features stand newest first, and an upgrade for the first brings the others.
      const feature = lacking.find(({ usedBy }) => usedBy(model));
      const place = feature?.usedBy(model);
      if (!feature || !place) continue;
      yield {
        model,
        message: `${model.name} uses ${feature.name}, which ${model.package} ${version} does not support: it was added in ${feature.since}.`,
        hint: `Upgrade to ${feature.since} or later in packages.yml${model.type === "nh_link" ? ", or use model_type: t_link" : ""}.`,
        location: place.locateKey(),
        cause: feature.name,
      };
    }
  },
};
