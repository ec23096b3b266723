import { dirname } from "node:path";
import { parseEnv } from "node:util";
import type { Environment } from "./project.ts";
import { readBytes, textIn } from "./read-text.ts";

const REFERENCE = /\$\{(\w+)(?::-([^}]*))?\}/g;

/** Adds the nearest `.env` at or above a folder, as dbt does from 1.12 on. What the shell sets takes precedence. */
export function withDotEnv(folder: string, shell: Environment): Environment {
  const text = nearestFile(folder);
  if (text === undefined) return shell;
  const given = variablesIn(text);
  const expanded = Object.entries(given).map(([name, value = ""]) => [
    name,
    value.replace(REFERENCE, (_, other: string, fallback = "") => shell[other] ?? given[other] ?? fallback),
  ]);
  return { ...Object.fromEntries(expanded), ...shell };
}

/** Node's parser drops a lone carriage return, and joins a line without `=` to the next name. dbt's does neither. */
function variablesIn(text: string): Environment {
  const entries = Object.entries(parseEnv(text.replace(/\r\n?/g, "\n")));
  const nameIn = (lines: string) => (lines.split("\n").at(-1) ?? "").trim().replace(/^export\s+/, "");
  return Object.fromEntries(entries.map(([lines, value]) => [nameIn(lines), value]));
}

/** Other tools keep a `.env` too, so a damaged one is no error. A bad byte then costs only the value that it is in. */
function nearestFile(folder: string): string | undefined {
  const { value: bytes } = readBytes(folder, ".env");
  if (bytes) return textIn(bytes, ".env").value?.text ?? bytes.toString().replaceAll("\0", "");
  return dirname(folder) === folder ? undefined : nearestFile(dirname(folder));
}
