import { own } from "../../base/value.ts";
import { warehouse } from "../../dbt/warehouses/warehouse.ts";
import { macroCall } from "../macro-call.ts";
import type { MacroPackage } from "../package.ts";
import { CALLS } from "./calls.ts";
import { configure } from "./configure.ts";
import { MODEL_TYPES } from "./model-types.ts";
import { refusals } from "./refusals.ts";
import { hashing, rehasher } from "./rehash.ts";
import { RULES } from "./rules/index.ts";
import { undescribed } from "./undescribed.ts";
import { hashSettings } from "./vars.ts";
import { NAME, NEWEST } from "./versions.ts";
import { workingForm } from "./working-form.ts";

export const datavault4dbt: MacroPackage = {
  name: NAME,
  modelTypes: MODEL_TYPES,
  install: { package: `ScalefreeCOM/${NAME}`, version: NEWEST },
  configure,
  hashSettings,
  hashing,
  undescribed,
  calls: CALLS,
  quotesNames: (adapter) => warehouse(adapter).isTSql === true,
  render(model, context) {
    // The project's own macro may take what the package's does not.
    const diagnostics = model.customMacro ? [] : refusals(model, context);
    if (diagnostics.length > 0) return { diagnostics };
    const args = workingForm(model, context);
    return { value: macroCall(model, own(MODEL_TYPES, model.type), context.jinja, args), diagnostics };
  },
  rules: RULES,
  rehasher,
};
