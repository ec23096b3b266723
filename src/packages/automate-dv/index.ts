import { own } from "../../base/value.ts";
import { withKeys } from "../../config/options.ts";
import { macroCall } from "../macro-call.ts";
import type { MacroPackage } from "../package.ts";
import { isUnpinned } from "../ported.ts";
import { callsOf, formerNames } from "./calls.ts";
import { configure } from "./configure.ts";
import { hashingOf } from "./hashing.ts";
import { MODEL_TYPES } from "./model-types.ts";
import { ARGUMENT_RULES, MACRO_RULES } from "./rules/index.ts";
import { loadModelsNotRead } from "./rules/load-config.ts";
import { undescribed } from "./undescribed.ts";
import { hashSettings } from "./vars.ts";
import { newestOf, versionOf } from "./versions.ts";

function underName(name: string): MacroPackage {
  return {
    name,
    modelTypes: MODEL_TYPES,
    install: { package: `Datavault-UK/${name}`, version: newestOf(name) },
    configure: (type, config, inherited, project) =>
      configure(type, config, inherited, isUnpinned(project, name) ? undefined : versionOf(project, name)),
    hashSettings,
    hashing: hashingOf(name),
    undescribed,
    loadRuleKeys: ["is_auto_end_dating", "apply_source_filter"],
    hiddenDependencies: loadModelsNotRead,
    render: (model, { project, jinja }) => {
      const type = own(MODEL_TYPES, model.type);
      const former = model.customMacro ? {} : formerNames(type, project, name);
      const args =
        Object.keys(former).length > 0 ? withKeys(model.arguments, (key) => former[key] ?? key) : model.arguments;
      return { value: macroCall(model, type, jinja, args), diagnostics: [] };
    },
    rules: [...ARGUMENT_RULES, ...MACRO_RULES],
    calls: callsOf(name),
  };
}

export const automateDv = underName("automate_dv");

/** The package's name up to 0.9.5. */
export const dbtvault = underName("dbtvault");
