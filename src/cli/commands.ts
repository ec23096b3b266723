import { BUILT_IN_PACKS } from "../commands/render/built-in.ts";
import type { Flags, Host, Outcome } from "./command.ts";
import { EVERYWHERE, type FlagSet, PACKAGE, SELECT, TARGET_FOLDER, textFlag, WRITING } from "./flags.ts";

/** The steps of a vault's life, in their order, with their headings in the help. */
export const HELP_GROUPS = {
  start: "Start",
  model: "Model, in dbtvault.yml",
  load: "Load: write the dbt files, then run dbt build",
  change: "Change a loaded vault",
  use: "Use: add dimensions and facts in dbtvault.yml, and show the vault",
  other: "Other",
} as const;

export interface CommandSpec {
  /** The name, with any positional arguments. */
  usage: string;
  step: keyof typeof HELP_GROUPS;
  /** It must fit on one line of the help. */
  summary: string;
  flags: FlagSet;
  positionals?: Record<string, { describe: string; examples?: readonly string[] }>;
  examples: [commandLine: string, meaning: string][];
  /** A command's code is loaded only when it is called. */
  load(): Promise<{ run(flags: Flags, host: Host): Promise<Outcome> }>;
}

export interface CommandLine {
  command: CommandSpec;
  flags: Flags;
}

const FROM = {
  type: "string",
  array: true,
  requiresArg: true,
  describe:
    "Files that describe source tables: a data dictionary (CSV, JSON or .xlsx), catalog.json, Analytixus JSON or DnAML",
} as const;

const PAIRS = { type: "string", array: true, requiresArg: true, implies: "from" } as const;

export const COMMANDS: readonly CommandSpec[] = [
  {
    usage: "init",
    step: "start",
    summary: "Prepare a dbt project. With --from, draft or update a vault from source tables",
    flags: {
      from: FROM,
      package: textFlag("The macro package to set in a new config"),
      "business-key": {
        ...PAIRS,
        describe: "TABLE=COLUMNS: the natural key of a table, with commas between its columns",
      },
      into: { ...PAIRS, describe: "TABLE=HUB: load a hub that the vault has, so that equal keys become one entity" },
      deltas: {
        type: "boolean",
        implies: "from",
        describe: "Each load brings only new and changed rows, not all rows",
      },
      update: {
        type: "boolean",
        implies: "from",
        conflicts: "overwrite",
        describe: "Merge the changes of the source into an earlier draft, and keep your edits",
      },
      renamed: { ...PAIRS, implies: "update", describe: "TABLE.OLD=NEW: a column that the source has renamed" },
      ...WRITING,
    },
    examples: [
      ["init", "Add a root dbtvault.yml, .dbtignore and the schema for editors"],
      ["init --from columns.csv keys.csv", "Also draft sources, stages, hubs, links and satellites"],
      ["init --from crm.csv --business-key customers=email", "Key one hub by a natural key"],
      ["init --from crm.csv --update --check", "In CI: fail if the source has changed since the draft"],
    ],
    load: () => import("./commands/init.ts"),
  },
  {
    usage: "import",
    step: "start",
    summary: "Turn hand-written models, or a TurboVault workbook, into dbtvault.yml files",
    flags: {
      from: textFlag("A TurboVault workbook (.xlsx) to import in place of the hand-written models", {
        conflicts: "select",
      }),
      ...SELECT,
      ...PACKAGE,
      ...WRITING,
      overwrite: { type: "boolean", describe: "With --from: replace the files of an earlier import, with your edits" },
    },
    examples: [
      ["import --dry-run", "See which models can be imported, and why the others cannot"],
      ["import --select models/raw_vault", "Import one folder, then run sql --overwrite"],
      ["import --from vault.xlsx", "Write configs and sources for datavault4dbt from TurboVault's workbook"],
    ],
    load: () => import("./commands/import.ts"),
  },
  {
    usage: "validate",
    step: "model",
    summary: "Find mistakes in the vault, generated or hand-written. It writes nothing",
    flags: {
      ...SELECT,
      ...PACKAGE,
      ...TARGET_FOLDER,
      format: textFlag("github prints workflow annotations", { choices: ["text", "github"] }),
      unread: { type: "boolean", describe: "Say why each hand-written model that was not checked cannot be read" },
    },
    examples: [
      ["validate", "Check the whole vault"],
      ["validate --strict --format github", "In a workflow: fail on a warning, and mark its line"],
    ],
    load: () => import("./commands/validate.ts"),
  },
  {
    usage: "ui",
    step: "model",
    summary: "Edit the dbtvault.yml files in a browser, and see each edit's impact first",
    flags: {
      port: textFlag("The port on 127.0.0.1. Default: 0, which picks a free one"),
      open: { type: "boolean", describe: "Open a browser, which is the default. --no-open only prints the address" },
      from: FROM,
      ...PACKAGE,
      ...TARGET_FOLDER,
    },
    examples: [
      ["ui", "Open the project, with the source tables of its catalog"],
      [
        "ui --from columns.csv --port 8080 --no-open",
        "Take the source tables from an export, and only print the address",
      ],
    ],
    load: () => import("./commands/ui.ts"),
  },
  {
    usage: "sql",
    step: "load",
    summary: "Write the dbt models, guards and audits of each dbtvault.yml and metadv.yml",
    flags: {
      ...SELECT,
      ...PACKAGE,
      ...WRITING,
      output: textFlag("The output folder for the models of a metadv.yml. Default: the folder of that file", {
        alias: "o",
      }),
      watch: { type: "boolean", describe: "Run again whenever a config changes", conflicts: ["check", "json"] },
    },
    examples: [
      ["sql", "Write every model"],
      ["sql --select type:hub 'sat_*'", "Write the hubs and some satellites"],
      ["sql --package dimensional", "Write a star schema from a metadv.yml"],
      ["sql --check --strict", "In CI: fail on a stale file or a warning"],
    ],
    load: () => import("./commands/sql.ts"),
  },
  {
    usage: "docs",
    step: "load",
    summary: "Write or update schema.yml: columns, types, keys and relationships",
    flags: {
      ...SELECT,
      args: textFlag('Only these models, as YAML: "{model_names: [customer, order]}"'),
      "hand-written": { type: "boolean", describe: "Also describe and audit the hand-written vault models" },
      ...PACKAGE,
      ...TARGET_FOLDER,
      ...WRITING,
      overwrite: {
        type: "boolean",
        describe: "Replace your descriptions and types with those from the config and the catalog",
      },
    },
    examples: [
      ["docs", "After dbt docs generate: describe every model"],
      ["docs --hand-written", "Describe a vault that has no config. No .sql model is changed"],
      ["docs --select models/vault --dry-run", "List the files that would change for one folder"],
    ],
    load: () => import("./commands/docs.ts"),
  },
  {
    usage: "diff [ref]",
    step: "change",
    summary: "Show what the changes since a git ref do to tables that are already loaded",
    flags: {
      ...PACKAGE,
      format: textFlag("Use markdown for a pull request comment", { choices: ["text", "markdown"] }),
      "fail-on": textFlag(
        "Exit with 1 if a change has this impact or a worse one. unmigrated: if one is neither safe nor covered by a migration",
        {
          choices: ["breaking", "migration", "unmigrated"],
        },
      ),
    },
    positionals: { ref: { describe: "The branch, tag or commit that is loaded. Default: HEAD" } },
    examples: [
      ["diff", "Before a commit: see the impact of your edits"],
      ["diff origin/main --format markdown --fail-on breaking", "In CI: report, and stop a breaking change"],
    ],
    load: () => import("./commands/diff.ts"),
  },
  {
    usage: "migrate [ref]",
    step: "change",
    summary: "Write the migration that carries loaded tables through a change, and its steps",
    flags: { ...PACKAGE, ...TARGET_FOLDER, ...WRITING },
    positionals: { ref: { describe: "The branch, tag or commit that is loaded. Default: HEAD" } },
    examples: [
      ["migrate", "Before a commit: write the migration for your edits"],
      ["migrate origin/main", "Write it for changes that your branch has already committed"],
    ],
    load: () => import("./commands/migrate.ts"),
  },
  {
    usage: "rehash",
    step: "change",
    summary: "Write the macros that give a loaded datavault4dbt vault new hashes",
    flags: { ...SELECT, ...PACKAGE, ...WRITING },
    examples: [
      ["rehash", "After changing a hash var: rehash the whole vault in place"],
      ["rehash --select hub_customer", "Only one hub, and all that depends on it"],
    ],
    load: () => import("./commands/rehash.ts"),
  },
  {
    usage: "erd",
    step: "use",
    summary: "Draw the vault as DBML, Mermaid or an HTML page, with no warehouse",
    flags: {
      ...SELECT,
      ...PACKAGE,
      ...TARGET_FOLDER,
      format: textFlag("Default: by the extension of --output, else dbml", { choices: ["dbml", "mermaid", "html"] }),
      output: textFlag("The file to write. Default: standard output", { alias: "o" }),
      ...WRITING,
      check: { ...WRITING.check, implies: "output" },
      "dry-run": { ...WRITING["dry-run"], implies: "output" },
    },
    examples: [
      ["erd --output vault.html", "Write a page to search and explore"],
      ["erd --format mermaid --select hub_customer", "Print one hub with its neighbours"],
    ],
    load: () => import("./commands/erd.ts"),
  },
  {
    usage: "render <pack>",
    step: "other",
    summary: "Write a file for each source table: DDL, TypeScript, Pinia stores or your own",
    flags: {
      from: { ...FROM, demandOption: true },
      output: textFlag("The folder to write to", { alias: "o", demandOption: true }),
      dialect: textFlag("The SQL dialect for ddl. Default: databricks", {
        choices: ["databricks", "snowflake", "bigquery", "postgres", "duckdb"],
      }),
      "technical-columns": textFlag('The first columns of ddl, such as "LOADED_AT TIMESTAMP NOT NULL", or none'),
      select: { ...SELECT.select, describe: "Only these tables: names or globs, with or without the schema" },
      ...WRITING,
    },
    positionals: {
      pack: { describe: `${BUILT_IN_PACKS.join(", ")}, or a folder with a templates.yml`, examples: BUILT_IN_PACKS },
    },
    examples: [
      ["render ddl --from tables.csv --output ddl --dialect postgres", "Write the landing tables"],
      ["render pinia --from tables.csv --output src/stores --check", "In CI: fail if a store is stale"],
    ],
    load: () => import("./commands/render.ts"),
  },
  {
    usage: "debug",
    step: "other",
    summary: "Show what was found and why: project, configs, package, dbt version, catalog",
    flags: { ...PACKAGE, ...TARGET_FOLDER },
    examples: [["debug", "See why a config, the package or the catalog is not found"]],
    load: () => import("./commands/debug.ts"),
  },
];

export function nameOf({ usage }: CommandSpec): string {
  return usage.split(" ")[0] ?? usage;
}

export function flagsOf({ flags }: CommandSpec): FlagSet {
  return { ...flags, ...EVERYWHERE };
}
