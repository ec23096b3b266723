import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import { guessFrom, suggestFrom } from "../base/diagnostics/suggest.ts";
import { listed } from "../base/words.ts";
import { COMMANDS, type CommandSpec, flagsOf, nameOf } from "./commands.ts";

type Wording = [message: string, hint?: string];

/** What yargs refused, in the words of dbtv-gen's other messages. */
export function usageError(problem: string, args: readonly string[], command: CommandSpec | undefined): Diagnostic {
  const line = problem.replace(/\s+/g, " ");
  const [message, hint] = unknownWord(line, args, command) ?? (command && misuse(line, command)) ?? [line];
  const help = command ? `dbtv-gen ${nameOf(command)} --help lists the flags.` : "dbtv-gen --help lists the commands.";
  return diagnostic("bad-command-line", `${message}.`, undefined, hint ? `${hint} ${help}` : help);
}

function unknownWord(problem: string, args: readonly string[], command: CommandSpec | undefined): Wording | undefined {
  const word = /^Unknown arguments?: ([^,]+)/.exec(problem)?.[1];
  if (word === undefined) return undefined;
  if (args[0] === "completion")
    return [`completion takes no ${word}`, "It detects your shell. For another shell: SHELL=zsh dbtv-gen completion."];
  const flag = args.includes(word) ? undefined : `${word.length > 1 ? "--" : "-"}${word}`;
  const guess = guessFrom(word, command ? Object.keys(flagsOf(command)) : COMMANDS.map(nameOf));
  const message = flag ? `Unknown flag: ${flag}` : `Unknown ${command ? "argument" : "command"}: ${word}`;
  return [message, guess && `Did you mean ${command ? "--" : ""}${guess}?`];
}

function misuse(problem: string, command: CommandSpec): Wording | undefined {
  const [, flag, given] = /^Invalid values: Argument: ([\w-]+), Given: "(.*)", Choices:/.exec(problem) ?? [];
  if (flag !== undefined && given !== undefined)
    return [`--${flag} cannot be "${given}"`, suggestFrom(given, flagsOf(command)[flag]?.choices?.map(String) ?? [])];
  const missing = /^Missing required arguments?: (.+)/.exec(problem)?.[1]?.split(", ");
  if (missing) return [`${nameOf(command)} needs ${listed(missing.map((name) => `--${name}`))}`];
  const [positional] = Object.entries(command.positionals ?? {});
  if (positional && problem.startsWith("Not enough non-option arguments"))
    return [`${nameOf(command)} needs a ${positional[0]}, before the flags: ${positional[1].describe}`];
  const reworded = problem
    // The bundle lacks yargs' locale files, and so words this one in another way.
    .replace(/^(?:Missing dependent arguments|Implications failed): (\S+) -> (\S+).*/, "--$1 needs --$2")
    .replace(/^Not enough arguments following: (\S)$/, "-$1 needs a value")
    .replace(/^Not enough arguments following: (\S+)/, "--$1 needs a value")
    .replace(/^Arguments (\S+) and (\S+) are mutually exclusive/, "--$1 and --$2 cannot be used together");
  return [reworded];
}
