import type { Options } from "yargs";
import { own } from "../base/value.ts";
import { COMMANDS, type CommandLine, flagsOf } from "./commands.ts";

/**
 * Reads a line such as `sql --strict --project-path shop`, in which there is nothing to check or to explain. Any other
 * line is left to yargs, whose loading would take a tenth of a small run.
 */
export function plainCommandLine([name, ...words]: readonly string[]): CommandLine | undefined {
  const command = COMMANDS.find(({ usage }) => usage === name);
  if (!command) return undefined;
  const known = flagsOf(command);
  if (Object.values(known).some((flag) => flag.demandOption || "default" in flag)) return undefined;
  const flags: Record<string, string | true> = {};
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const flag = word.startsWith("--") ? own(known, word.slice(2)) : undefined;
    if (!flag || hasConditions(flag)) return undefined;
    const value = flag.type === "boolean" || words.shift();
    // yargs takes the quotes off a value.
    if (value !== true && !/^[^-"']/.test(value ?? "")) return undefined;
    flags[camelCase(word.slice(2))] = value ?? "";
  }
  return { command, flags };
}

function hasConditions({ type, array, choices, implies, conflicts }: Options): boolean {
  return (type !== "boolean" && type !== "string") || [array, choices, implies, conflicts].some(Boolean);
}

function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}
