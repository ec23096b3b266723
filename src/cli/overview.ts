import { COMMANDS, HELP_GROUPS } from "./commands.ts";

export const USAGE = "dbtv-gen <command> [flags]";

/** yargs runs this command itself. */
const COMPLETION = {
  usage: "completion",
  step: "other",
  summary: "Print a script that completes commands and flags in bash or zsh",
};

/**
 * Puts the commands below the first line of `dbtv-gen --help`, and leaves any other output as it is. yargs cannot
 * group commands, and would strip the indentation of a text that it is given.
 */
export function withOverview(output: string): string {
  return output.startsWith(USAGE) ? overview() + output.slice(USAGE.length) : output;
}

function overview(): string {
  const commands = [...COMMANDS, COMPLETION];
  const width = Math.max(...commands.map(({ usage }) => usage.length));
  const groups = Object.entries(HELP_GROUPS).map(([name, heading]) => {
    const ofStep = commands.filter(({ step }) => step === name);
    return [heading, ...ofStep.map(({ usage, summary }) => `  ${usage.padEnd(width)}  ${summary}`)].join("\n");
  });
  const purpose = "Writes a Data Vault for dbt from YAML, and finds the mistakes that would load wrong history.";
  return [USAGE, purpose, ...groups].join("\n\n");
}
