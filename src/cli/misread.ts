import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import { type CommandSpec, flagsOf } from "./commands.ts";

/** What yargs lets through in another sense than was meant. It reads `--dry-run=yes` as false, and `--no-output` as a value. */
export function misreadFlags(args: readonly string[], command: CommandSpec): Diagnostic[] {
  const switches = Object.entries(flagsOf(command)).filter(([, { type }]) => type === "boolean");
  const isSwitch = (typed: string) => switches.some(([name]) => bare(name) === bare(typed));
  const refuse = (message: string, hint: string) => [diagnostic("bad-command-line", message, undefined, hint)];
  return args.flatMap((arg) => {
    const [, negated, name, value] = /^--(no-)?([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (name === undefined) return [];
    if (negated && !isSwitch(name)) return refuse(`Unknown flag: ${arg}.`, `To turn --${name} off, omit it.`);
    if (!isSwitch(name) || value === undefined || value === "true" || value === "false") return [];
    return refuse(`--${name} cannot be "${value}".`, `Write --${name} without a value, or omit it.`);
  });
}

/** yargs takes `dryRun` for `dry-run`. */
function bare(name: string): string {
  return name.replaceAll("-", "").toLowerCase();
}
