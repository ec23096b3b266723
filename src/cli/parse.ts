import yargs, { type Argv } from "yargs";
import { readAsset } from "../base/assets.ts";
import type { Flags, Outcome } from "./command.ts";
import { COMMANDS, type CommandLine, type CommandSpec, nameOf } from "./commands.ts";
import { EVERYWHERE } from "./flags.ts";
import { misreadFlags } from "./misread.ts";
import { USAGE, withOverview } from "./overview.ts";
import { usageError } from "./usage-error.ts";

/** Thrown to leave yargs once it has the flags. It would go on to lay out the help, which takes most of its time. */
class Accepted implements CommandLine {
  constructor(
    readonly command: CommandSpec,
    readonly flags: Flags,
  ) {}
}

/** Reads any command line. The outcome is the help, or what is wrong with the line. */
export function parseWithYargs(given: readonly string[]): CommandLine | Outcome {
  const args = tidied(given);
  let outcome: Outcome = { diagnostics: [] };
  try {
    parser().parseSync(args, {}, (error: Error | undefined, argv: { _: unknown[] }, output: string) => {
      const command = COMMANDS.find((candidate) => nameOf(candidate) === argv._[0]);
      const text = withOverview(output);
      outcome = error
        ? { diagnostics: [usageError(error.message, args, command)] }
        : { diagnostics: [], text: `${text}\n`, data: { text } };
    });
    return outcome;
  } catch (thrown) {
    if (!(thrown instanceof Accepted)) throw thrown;
    const diagnostics = misreadFlags(args, thrown.command);
    return diagnostics.length > 0 ? { diagnostics } : thrown;
  }
}

/** yargs would ignore whatever follows a `--`, which pnpm passes on, and has no help for its own `completion`. */
function tidied(args: readonly string[]): string[] {
  const [first, ...rest] = args.filter((arg) => arg !== "--");
  if (first === undefined) return [];
  const words = first === "help" ? [...rest, "--help"] : [first, ...rest];
  return words[0] === "completion" && words.some((word) => word === "--help" || word === "-h") ? ["--help"] : words;
}

function parser(): Argv {
  const cli = yargs()
    .scriptName("dbtv-gen")
    .usage(USAGE)
    .locale("en")
    .parserConfiguration({ "dot-notation": false, "parse-numbers": false, "parse-positional-numbers": false })
    .options(EVERYWHERE)
    .updateStrings({ "Options:": "Flags of every command:", "Positionals:": "Arguments:" })
    .version(JSON.parse(readAsset("package.json")).version)
    .alias("help", "h")
    .strict()
    .demandCommand(1, "No command is given")
    .showHelpOnFail(false)
    .wrap(100)
    .example("$0 init --from crm.csv", "Draft a vault from a list of source tables")
    .example("$0 sql --help", "Show a command's flags and examples")
    .example("$0 --location", "Print the folder that holds the schemas and templates");
  for (const command of COMMANDS) {
    const accept = (flags: unknown) => {
      throw new Accepted(command, flags as Flags);
    };
    // `false` keeps it out of yargs' own list of commands.
    cli.command(command.usage, false, (inner) => declare(inner, command), accept);
  }
  return cli.completion("completion", false);
}

function declare(cli: Argv, { usage, summary, flags, positionals = {}, examples }: CommandSpec): Argv {
  for (const [name, { describe }] of Object.entries(positionals)) cli.positional(name, { type: "string", describe });
  // In yargs' two columns a long example would break in the middle of the command.
  const lines = examples.map(([line, meaning]) => `  # ${meaning}\n  $0 ${line}`);
  return cli
    .usage(`$0 ${usage}\n\n${summary}`)
    .options(flags)
    .group(Object.keys(flags), "Flags:")
    .epilogue(`Examples:\n${lines.join("\n\n")}`);
}
