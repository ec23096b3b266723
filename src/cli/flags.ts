import type { Options } from "yargs";

export type FlagSet = Record<string, Options>;

export function textFlag(describe: string, more: Options = {}): Options {
  // Of a flag that is given twice the last one counts, as in most tools.
  return {
    type: "string",
    requiresArg: true,
    describe,
    coerce: (value: string | string[]) => [value].flat().at(-1),
    ...more,
  };
}

export const EVERYWHERE: FlagSet = {
  "project-path": textFlag(
    "The dbt project. Default: DBT_PROJECT_DIR, else the nearest parent folder with dbt_project.yml",
    { alias: "project-dir" },
  ),
  json: { type: "boolean", describe: "Print one JSON document, and nothing else" },
  strict: { type: "boolean", describe: "Fail on warnings too, and write nothing" },
};

export const PACKAGE: FlagSet = {
  package: textFlag(
    "The macro package to generate for. Overrides the configs. For a metadv.yml it can also be dimensional, anchor or a pack",
  ),
};

export const SELECT: FlagSet = {
  select: {
    type: "string",
    array: true,
    requiresArg: true,
    alias: "s",
    describe: "Only these models: names, globs, a folder, or type:hub",
  },
};

export const TARGET_FOLDER: FlagSet = {
  "target-folder": textFlag("The folder that contains catalog.json. Default: dbt's target path"),
};

export const WRITING: FlagSet = {
  overwrite: { type: "boolean", describe: "Also replace hand-written and edited files" },
  "dry-run": { type: "boolean", describe: "List what would change, and write nothing" },
  check: { type: "boolean", describe: "Show a diff and exit with 1 if the files on disk are out of date" },
};
