import { readAsset } from "../assets.ts";
import { COMMANDS, type CommandSpec, flagsOf, nameOf } from "./commands.ts";

/** What may stand for the last of `words`. Where it is nothing, the shell offers files. */
export function completions(words: readonly string[]): readonly string[] {
  const [typing = "", ...before] = [...words].reverse();
  const command = COMMANDS.find((candidate) => before.includes(nameOf(candidate)));
  if (!command) return typing.startsWith("-") ? ["--help", "--version"] : [...COMMANDS.map(nameOf), "completion"];
  const flags = Object.entries(flagsOf(command)).filter(([, { hidden }]) => !hidden);
  const values = typing.startsWith("-") ? undefined : valuesAfter(before[0], command);
  return values ?? flags.map(([name]) => `--${name}`);
}

function valuesAfter(previous: string | undefined, command: CommandSpec): readonly string[] | undefined {
  if (previous === "--package") return packageNames();
  if (previous === nameOf(command)) return Object.values(command.positionals ?? {})[0]?.examples;
  const name = /^--?(.+)/.exec(previous ?? "")?.[1];
  const [, flag] = Object.entries(flagsOf(command)).find(([own, { alias }]) => name === own || name === alias) ?? [];
  return name && flag?.requiresArg ? (flag.choices?.map(String) ?? []) : undefined;
}

/** The names that an editor offers too. The packages' own code would cost each start its loading. */
function packageNames(): string[] {
  return JSON.parse(readAsset("schemas/options.json")).properties.package.examples;
}
