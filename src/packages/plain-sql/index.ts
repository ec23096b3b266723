import { own } from "../../base/value.ts";
import { hashingOf } from "../automate-dv/hashing.ts";
import { MODEL_TYPES } from "../automate-dv/model-types.ts";
import { ARGUMENT_RULES } from "../automate-dv/rules/index.ts";
import { undescribed } from "../automate-dv/undescribed.ts";
import { hashSettings } from "../automate-dv/vars.ts";
import { macroCall } from "../macro-call.ts";
import type { MacroPackage } from "../package.ts";
import { configure } from "./configure.ts";
import { withNewSnapshots } from "./new-snapshots.ts";
import { render } from "./render.ts";
import { unsupportedAdapter } from "./unsupported-adapter.ts";

/** AutomateDV's model types, written out as SQL that loads the same rows on each warehouse of the dialect layer. */
export const plainSql: MacroPackage = {
  name: "plain_sql",
  modelTypes: { ...MODEL_TYPES, pit: withNewSnapshots(MODEL_TYPES.pit), bridge: withNewSnapshots(MODEL_TYPES.bridge) },
  configure,
  hashSettings,
  hashing: hashingOf("plain_sql"),
  undescribed,
  render: (model, { jinja }) =>
    model.customMacro
      ? { value: macroCall(model, own(MODEL_TYPES, model.type), jinja), diagnostics: [] }
      : render(model, jinja),
  ownMacros: {
    fileName: "dbtv_plain_sql.sql",
    template: "plain-sql/macros",
    hashMacros: [
      "dbtv_hash",
      "dbtv_dialect",
      "dbtv_hashing",
      "dbtv_text",
      "dbtv_string",
      "dbtv_join",
      "dbtv_concat_ws",
    ],
  },
  rules: [...ARGUMENT_RULES, unsupportedAdapter],
};
