import { readAsset } from "../base/assets.ts";
import { COMMANDS, type CommandSpec, flagsOf, nameOf } from "./commands.ts";
import { EVERYWHERE, type FlagSet } from "./flags.ts";

/** What may stand for the last of `words`. Where it is nothing, the shell offers files. */
export function completions(words: readonly string[]): readonly string[] {
  const [typing = "", previous] = words.toReversed();
  const command = commandIn(words.slice(0, -1));
  if (!command)
    return typing.startsWith("-") ? ["--help", "--version", "--location"] : [...COMMANDS.map(nameOf), "completion"];
  const flags = Object.entries(flagsOf(command)).filter(([, { hidden }]) => !hidden);
  const values = typing.startsWith("-") ? undefined : valuesAfter(previous, command);
  return values ?? flags.map(([name]) => `--${name}`);
}

/** A flag's value may be spelt like a command, as in `--output docs`. */
function commandIn(words: readonly string[]): CommandSpec | undefined {
  const named = words.map((word, i) =>
    flagFor(words[i - 1], EVERYWHERE)?.requiresArg ? undefined : COMMANDS.find((command) => nameOf(command) === word),
  );
  return named.find((command) => command !== undefined);
}

function flagFor(word: string | undefined, flags: FlagSet): FlagSet[string] | undefined {
  const name = /^--?(.+)/.exec(word ?? "")?.[1];
  if (name === undefined) return undefined;
  return Object.entries(flags).find(([own, { alias }]) => name === own || name === alias)?.[1];
}

function valuesAfter(previous: string | undefined, command: CommandSpec): readonly string[] | undefined {
  if (previous === "--package") return packageNames();
  if (previous === nameOf(command)) return Object.values(command.positionals ?? {})[0]?.examples;
  const flag = flagFor(previous, flagsOf(command));
  return flag?.requiresArg ? (flag.choices?.map(String) ?? []) : undefined;
}

/** The names that an editor offers too. The packages' own code would cost each start its loading. */
function packageNames(): string[] {
  return JSON.parse(readAsset("schemas/options.json")).properties.package.examples;
}
