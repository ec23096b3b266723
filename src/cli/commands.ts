import type { Flags, Host, Outcome } from "./command.ts";
import { type FlagSet, PACKAGE, SELECT, WRITING } from "./flags.ts";

export interface CommandSpec {
  /** The name, with any positional arguments. */
  usage: string;
  summary: string;
  flags: FlagSet;
  positionals?: Record<string, string>;
  examples: [commandLine: string, meaning: string][];
  /** A command's code is loaded only when it is called. */
  load(): Promise<{ run(flags: Flags, host: Host): Promise<Outcome> }>;
}

export const COMMANDS: readonly CommandSpec[] = [
  {
    usage: "sql",
    summary: "Write one dbt model for each entry of the dbtvault.yml files",
    flags: {
      ...SELECT,
      ...PACKAGE,
      ...WRITING,
      watch: { type: "boolean", describe: "Run again whenever a config changes", conflicts: ["check", "json"] },
    },
    examples: [
      ["sql", "Write every model"],
      ["sql --select type:hub 'sat_*'", "Write the hubs and some satellites"],
      ["sql --check --strict", "In CI: fail on a stale file or a warning"],
    ],
    load: () => import("./commands/sql.ts"),
  },
];
