import { posix } from "node:path";
import { own } from "../../base/value.ts";
import { MODEL_TYPES } from "../automate-dv/model-types.ts";
import { ARGUMENT_RULES } from "../automate-dv/rules/index.ts";
import { hashSettings } from "../automate-dv/vars.ts";
import { macroCall } from "../macro-call.ts";
import type { MacroPackage } from "../package.ts";
import { configure } from "./configure.ts";
import { render } from "./render.ts";
import { unsupportedAdapter } from "./unsupported-adapter.ts";

/** AutomateDV's model types, written out as SQL that loads the same rows on DuckDB and Postgres. */
export const plainSql: MacroPackage = {
  name: "plain_sql",
  modelTypes: MODEL_TYPES,
  configure,
  hashSettings,
  render: (model, { jinja }) =>
    model.customMacro
      ? { value: macroCall(model, own(MODEL_TYPES, model.type), jinja), diagnostics: [] }
      : render(model, jinja),
  supportFiles: (_, { project }) => [
    {
      path: posix.join(project.paths.macros[0] ?? "macros", "dbtv_plain_sql.sql"),
      template: "plain-sql/macros",
      view: {},
    },
  ],
  rules: [...ARGUMENT_RULES, unsupportedAdapter],
};
