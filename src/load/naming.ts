import { posix } from "node:path";
import { cached } from "../base/collections.ts";
import { type Diagnostic, diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import { leavesRoot, relativeTo } from "../base/paths.ts";
import { own } from "../base/value.ts";
import { placeOfOption } from "../config/options.ts";
import type { ModelEntry } from "../config/read-configs.ts";
import type { Project } from "../dbt/project.ts";
import type { ModelType } from "../packages/package.ts";

export interface Naming {
  name: string;
  path: string;
}

/** What dbt, Windows or Jinja would trip over in a file's name. */
const NO_FILE_NAME = /[\\/:*?"'<>|{}\s\p{Cc}]|^[.#~]|\.$|^(con|prn|aux|nul|com\d|lpt\d)$/iu;
const LONGEST_NAME = 200;

/** A model's final name, and where its SQL goes. */
export function resolveNaming(entry: ModelEntry, typeName: string, type: ModelType, project: Project): Result<Naming> {
  const { use_prefix: prefixed, prefixes, target_path: target } = entry.options.merged;
  const chosen = own(prefixes?.table ?? undefined, typeName);
  const name = prefixed ? `${chosen ?? type.prefix}${entry.spec.name}` : entry.spec.name;
  const folder = target ? relativeTo(project.root, target) : posix.dirname(entry.configFile);
  const path = folder === "." ? `${name}.sql` : `${folder}/${name}.sql`;
  const problem =
    badName(name, entry) ??
    outsideProject(folder, entry) ??
    (prefixed && chosen === undefined ? strandedTable(entry, typeName, type, project) : undefined);
  return problem ? { diagnostics: [problem] } : { value: { name, path }, diagnostics: [] };
}

/** The name and path of a model whose folder is settled. */
export function namingIn(folder: string, entry: ModelEntry): Result<Naming> {
  const { name } = entry.spec;
  const problem = badName(name, entry);
  return problem ? { diagnostics: [problem] } : { value: { name, path: `${folder}/${name}.sql` }, diagnostics: [] };
}

function badName(name: string, { place }: ModelEntry): Diagnostic | undefined {
  const tooLong = Buffer.byteLength(name) > LONGEST_NAME;
  if (!tooLong && !NO_FILE_NAME.test(name) && !/\.sql$/i.test(name)) return undefined;
  const why = tooLong ? `it is longer than ${LONGEST_NAME} bytes` : "it becomes the name of the model's file and table";
  const hint = /[\\/]/.test(name) ? "For a folder, set options.target_path." : "Use letters, digits and underscores.";
  return diagnostic(
    "invalid-model-name",
    `${JSON.stringify(name)} cannot be a model's name: ${why}.`,
    place.at("name").locate(),
    hint,
  );
}

function outsideProject(folder: string, entry: ModelEntry): Diagnostic | undefined {
  if (!leavesRoot(folder) && !folder.includes("\0")) return undefined;
  const message = `target_path ${entry.options.merged.target_path} is outside the project, where nothing is written.`;
  const location = (placeOfOption(entry.options, ["target_path"]) ?? entry.place).locate();
  return diagnostic(
    "outside-project",
    message,
    location,
    "Give a folder relative to the project root, such as models/vault.",
  );
}

/** Under a new name the model would start an empty table, and the loaded one would be left behind. */
function strandedTable(
  { spec, place }: ModelEntry,
  typeName: string,
  type: ModelType,
  project: Project,
): Diagnostic | undefined {
  const { formerPrefix, prefix } = type;
  const file = formerPrefix && filesByName(project).get(`${formerPrefix}${spec.name}.sql`);
  if (!file) return undefined;
  const message = `${file} exists, but the default prefix of a ${typeName} is ${prefix}. Under the new name the table would lose its history.`;
  const line = (chosen: string) => `prefixes: { table: { ${typeName}: ${chosen} } }`;
  const hint = `To keep the table, add this to defaults:\n${line(formerPrefix)}\nTo start a new one, add ${line(prefix)}.`;
  return diagnostic("renamed-prefix", message, place.at("name").locate(), hint);
}

const filesByName = cached((project: Project) => new Map(project.files.map((file) => [posix.basename(file), file])));
