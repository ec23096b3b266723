import type { Mapping } from "../../base/value.ts";
import { type OptionLayers, withLayer } from "../../config/options.ts";
import { VOCABULARY } from "../../packages/index.ts";
import type { MetadvFile } from "./read.ts";

const OPTIONS = [
  "package",
  "validations-dir",
  "templates",
  "rules",
  "relationships",
  "audit",
  "audit_checks",
  "config",
];

/**
 * The options of a `metadv.yml` over the root config's. Names, folders and arguments are derived, so what the root
 * config says of those does not apply.
 */
export function optionsOf({ settings, place }: MetadvFile, root: OptionLayers, hasOutput: boolean): OptionLayers {
  const given = Object.fromEntries(Object.entries(settings).filter(([key]) => OPTIONS.includes(key))) as Mapping;
  const { options } = withLayer(root, given, place, VOCABULARY);
  const { use_prefix: _prefix, target_path: _path, arguments: _arguments, ...merged } = options.merged;
  const rules = {
    // These two guess from columns' names what each stands for. Here the connections say so.
    "inconsistent-key": "off",
    "sibling-column": "off",
    ...(hasOutput ? ({ "outside-model-paths": "off" } as const) : {}),
    ...merged.rules,
  } as const;
  return { ...options, merged: { ...merged, rules } };
}
