import type { Environment } from "./project.ts";

const ENV_VAR = /\{\{-?\s*env_var\(\s*(["'])(\w+)\1\s*(?:,\s*(?:default\s*=\s*)?(["'])(.*?)\3\s*)?\)\s*-?\}\}/g;

/** Fills in plain `env_var()` calls, as dbt does in `dbt_project.yml`. Other Jinja, and an unset variable, stay. */
export function withEnvVars(text: string, env: Environment): string {
  return text.replace(
    ENV_VAR,
    (call, _quote, name: string, _other, fallback?: string) => env[name] ?? fallback ?? call,
  );
}

/** The variable that holds one of dbt's settings. dbt 1.11 gave each a second name, which goes first. */
export function dbtVariable(
  env: Environment,
  setting: "PROJECT_DIR" | "TARGET_PATH" | "PROFILES_DIR" | "PROFILE",
): string {
  return env[`DBT_ENGINE_${setting}`] ? `DBT_ENGINE_${setting}` : `DBT_${setting}`;
}
