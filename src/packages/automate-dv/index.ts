import { own } from "../../base/value.ts";
import { macroCall } from "../macro-call.ts";
import type { MacroPackage } from "../package.ts";
import { configure } from "./configure.ts";
import { MODEL_TYPES } from "./model-types.ts";
import { ARGUMENT_RULES } from "./rules/index.ts";

function underName(name: string, newest: string): MacroPackage {
  return {
    name,
    modelTypes: MODEL_TYPES,
    install: { package: `Datavault-UK/${name}`, version: newest },
    configure: (type, config, inherited, project) =>
      configure(type, config, inherited, project.packages.find((found) => found.name === name)?.version ?? newest),
    render: (model, { jinja }) => ({ value: macroCall(model, own(MODEL_TYPES, model.type), jinja), diagnostics: [] }),
    rules: ARGUMENT_RULES,
  };
}

export const automateDv = underName("automate_dv", "0.11.5");

/** The package's name up to 0.9.5. */
export const dbtvault = underName("dbtvault", "0.9.5");
