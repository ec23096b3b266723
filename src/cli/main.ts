import yargs, { type Argv } from "yargs";
import { readAsset } from "../assets.ts";
import { diagnostic } from "../diagnostics/diagnostic.ts";
import { guessFrom } from "../diagnostics/suggest.ts";
import type { Flags, Host, Outcome } from "./command.ts";
import { COMMANDS, type CommandSpec } from "./commands.ts";
import { EVERYWHERE } from "./flags.ts";
import { showingProgress } from "./progress.ts";
import { report } from "./report.ts";

type Parsed = { command: CommandSpec; flags: Flags } | { outcome: Outcome };

/** The flag by which the script of `dbtv-gen completion` asks for the next word. */
const COMPLETE = "--get-yargs-completions";

/** Runs one command line, and returns the exit code. */
export async function main(args: readonly string[], host: Host): Promise<number> {
  if (args[0] === COMPLETE) return complete(args.slice(1), host);
  const parsed = parse(args);
  if ("outcome" in parsed) return report(parsed.outcome, { json: args.includes("--json") }, host);
  const { command, flags } = parsed;
  try {
    const { run } = await command.load();
    host.onLoaded?.();
    return report(await showingProgress(host, () => run(flags, host)), flags, host);
  } catch (error) {
    if (host.env.DBTV_GEN_DEBUG) throw error;
    const hint = "This is a bug in dbtv-gen. Please report it, with what the command prints under DBTV_GEN_DEBUG=1.";
    return report({ diagnostics: [diagnostic("internal-error", String(error), undefined, hint)] }, flags, host);
  }
}

/** yargs would complete a command's flags from `process.argv`, so it is given a parser that has only those. */
async function complete(words: readonly string[], host: Host): Promise<number> {
  const command = COMMANDS.find((candidate) => words.slice(0, -1).includes(nameOf(candidate)));
  const cli = command ? yargs().options({ ...EVERYWHERE, ...command.flags }) : parser();
  const candidates = await cli.getCompletion([...words]);
  host.stdout.write(candidates.map((word) => `${word}\n`).join(""));
  return 0;
}

function nameOf({ usage }: CommandSpec): string {
  return usage.split(" ")[0] ?? usage;
}

function parse(args: readonly string[]): Parsed {
  let parsed: Parsed = { outcome: { diagnostics: [] } };
  parser().parseSync(args, {}, (error: Error | undefined, argv: { _: unknown[] }, output: string) => {
    const command = COMMANDS.find((candidate) => nameOf(candidate) === argv._[0]);
    if (error) parsed = { outcome: usageError(error.message, command) };
    else if (output || !command) parsed = { outcome: { diagnostics: [], text: `${output}\n`, data: { text: output } } };
    else parsed = { command, flags: argv as Flags };
  });
  return parsed;
}

function parser(): Argv {
  const cli = yargs()
    .scriptName("dbtv-gen")
    .usage("$0 <command> [flags]\n\nGenerates Data Vault models, tests and diagrams for dbt from YAML.")
    .locale("en")
    .parserConfiguration({ "dot-notation": false, "parse-numbers": false, "parse-positional-numbers": false })
    .options(EVERYWHERE)
    .version(JSON.parse(readAsset("package.json")).version)
    .alias("help", "h")
    .strict()
    .demandCommand(1, "No command is given")
    .showHelpOnFail(false)
    .wrap(100)
    .example("$0 sql", "Write the models")
    .example("$0 sql --help", "Show a command's flags and examples");
  for (const command of COMMANDS) cli.command(command.usage, command.summary, (inner) => declare(inner, command));
  return cli.completion("completion", "Print a script that completes commands and flags in bash or zsh");
}

function declare(cli: Argv, { flags, positionals = {}, examples }: CommandSpec): Argv {
  for (const [name, describe] of Object.entries(positionals)) cli.positional(name, { type: "string", describe });
  for (const [line, meaning] of examples) cli.example(`$0 ${line}`, meaning);
  return cli.options(flags);
}

function usageError(problem: string, command: CommandSpec | undefined): Outcome {
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(problem)?.[1];
  const names = command ? Object.keys({ ...EVERYWHERE, ...command.flags }) : COMMANDS.map(nameOf);
  const guess = unknown && guessFrom(unknown, names);
  const help = command ? `dbtv-gen ${nameOf(command)} --help lists the flags.` : "dbtv-gen --help lists the commands.";
  const hint = guess ? `Did you mean ${command ? "--" : ""}${guess}? ${help}` : help;
  const message = unknown
    ? `Unknown ${command ? "argument" : "command"}: ${unknown}`
    : problem.replace(/\s+/g, " ").replace(/^Implications failed: (\S+) -> (\S+)/, "--$1 needs --$2");
  return { diagnostics: [diagnostic("bad-command-line", `${message}.`, undefined, hint)] };
}
