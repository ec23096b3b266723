import { argumentOf, calleeOf, literalText } from "../syntax/jinja/expression.ts";
import { replaceOutputs } from "../syntax/jinja/search.ts";
import type { Environment } from "./project.ts";

/** Fills in plain `env_var()` calls, as dbt does in `dbt_project.yml`. Other Jinja, and an unset variable, stay. */
export function withEnvVars(text: string, env: Environment): string {
  return replaceOutputs(text, (call) => {
    const name = calleeOf(call) === "env_var" ? literalText(argumentOf(call, 0, "var")) : undefined;
    return name && (env[name] ?? literalText(argumentOf(call, 1, "default")));
  });
}

/** The variable that holds one of dbt's settings. dbt 1.11 added the `DBT_ENGINE_` names, which take precedence. */
export function dbtVariable(
  env: Environment,
  setting: "PROJECT_DIR" | "TARGET_PATH" | "PROFILES_DIR" | "PROFILE",
): string {
  return env[`DBT_ENGINE_${setting}`] ? `DBT_ENGINE_${setting}` : `DBT_${setting}`;
}
