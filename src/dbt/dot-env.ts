import { dirname } from "node:path";
import { parseEnv } from "node:util";
import type { Environment } from "./project.ts";
import { readText } from "./read-text.ts";

const REFERENCE = /\$\{(\w+)(?::-([^}]*))?\}/g;

/** Adds the nearest `.env` at or above a folder, as dbt does from 1.12 on. What the shell sets takes precedence. */
export function withDotEnv(folder: string, shell: Environment): Environment {
  const text = nearestFile(folder);
  if (text === undefined) return shell;
  const given: Environment = parseEnv(text) as Environment;
  const expanded = Object.entries(given).map(([name, value = ""]) => [
    name,
    value.replace(REFERENCE, (_, other: string, fallback = "") => shell[other] ?? given[other] ?? fallback),
  ]);
  return { ...Object.fromEntries(expanded), ...shell };
}

function nearestFile(folder: string): string | undefined {
  const text = readText(folder, ".env").value?.text;
  return text !== undefined || dirname(folder) === folder ? text : nearestFile(dirname(folder));
}
