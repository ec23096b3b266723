import { posix } from "node:path";
import { type Diagnostic, diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import { relativeTo } from "../../base/paths.ts";
import { listed } from "../../base/words.ts";
import { adaptersOf } from "../../dbt/adapters.ts";
import { contentsOf } from "../../dbt/contents.ts";
import { readStart } from "../../dbt/file-facts.ts";
import type { Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import { editorSchemaPath } from "../../load/editor-schema.ts";
import { loadVault } from "../../load/load.ts";
import { readSources } from "../../load/sources/read.ts";
import type { SourceTable } from "../../load/sources/table.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { DraftFile, PlannedFile } from "../../output/plan.ts";
import type { MacroPackage } from "../../packages/package.ts";
import { configText, DRAFTED, sourcesText } from "./config-text.ts";
import { conventionsOf } from "./conventions.ts";
import { dbtSources } from "./dbt-sources.ts";
import { designVault, type Omission } from "./design.ts";
import { withFirstVars } from "./first-vars.ts";
import { type Taken, VaultNames } from "./names.ts";
import { plainWord } from "./spelling.ts";
import { TableModels } from "./table-models.ts";

interface VaultDraft {
  files: PlannedFile[];
  config: string;
  models: { name: string; type: string }[];
  left: { subject: string; reason: string }[];
}

/** Drafts a vault from the files that describe source tables, which are given by their absolute paths. */
export async function planDraft(
  project: Project,
  from: readonly string[],
  asked?: MacroPackage,
): Promise<Result<VaultDraft>> {
  const { root, env } = project;
  const files = from.map((file) => relativeTo(root, file));
  const { value: tables, diagnostics: found } = await readSources({ root, files, env, project });
  if (!tables) return { diagnostics: found };
  const { designs, omissions } = designVault(tables);
  const diagnostics = [...found, ...omissions.map(notDrafted)];
  if (designs.length === 0) return { diagnostics: [...diagnostics, nothingToDraft(files)] };

  const system = systemName(tables);
  const folder = posix.join(project.paths.models[0] ?? "models", system);
  const config = `${folder}/dbtvault.yml`;
  // An earlier draft is passed over, so that a second run gives the same names.
  const others = { ...project, files: project.files.filter((file) => !isEarlierDraft(project, folder, file)) };
  const { value: workspace, diagnostics: broken } = await loadVault(others);
  if (!workspace) return { diagnostics: broken };
  const conventions = conventionsOf(workspace, asked);
  const kept = designs.map(({ table }) => table);
  const { relations, drafts } = dbtSources(kept, others, system);
  const names = new VaultNames(designs, conventions.prefixes, takenIn(workspace, config), system);
  const warehouse = { adapters: adaptersOf(project), relations };
  const drafted = designs.map((design) => new TableModels(design, { conventions, names, warehouse }));
  const models = drafted.flatMap((table) => table.models);

  const origin = listed(files.map((file) => posix.basename(file)));
  const schema = posix.relative(`/${folder}`, `/${editorSchemaPath(project)}`);
  const draft = (path: string, text: string): DraftFile => ({ kind: "draft", path, text });
  const planned = [
    draft(config, configText({ models, omissions, conventions, package: asked?.name, schema, from: origin })),
    ...(drafts.length > 0 ? [draft(sourcesPath(others, folder), sourcesText(drafts, origin))] : []),
    ...drafted.flatMap(({ view }) => (view ? draft(`${folder}/${view.name}.sql`, view.text) : [])),
    ...withFirstVars(workspace, conventions),
  ];
  const left = omissions.map(({ subject, reason }) => ({ subject, reason }));
  return {
    value: { files: planned, config, models: models.map(({ name, type }) => ({ name, type })), left },
    diagnostics,
  };
}

/** What all the tables have in common, else the first file's name. Each system gets a folder of its own by it. */
function systemName(tables: readonly SourceTable[]): string {
  const shared = (name: (table: SourceTable) => string | undefined) =>
    new Set(tables.map(name)).size === 1 && tables[0] ? name(tables[0]) : undefined;
  const file = posix.parse(tables[0]?.file ?? "").name;
  return plainWord(
    shared((table) => table.system ?? table.relation?.source) ?? shared(({ schema }) => schema) ?? file,
    "vault",
  );
}

function isEarlierDraft({ root }: Project, folder: string, file: string): boolean {
  if (posix.dirname(file) !== folder) return false;
  return posix.basename(file) === "dbtvault.yml" || readStart(root, file, 200).includes(DRAFTED);
}

/** A `sources.yml` that describes anything else is never the one to replace. */
function sourcesPath({ root, files }: Project, folder: string): string {
  const usual = `${folder}/sources.yml`;
  const isInUse = files.includes(usual) && /\bname["']?\s*:/.test(readText(root, usual).value?.text ?? "");
  return isInUse ? `${folder}/drafted_sources.yml` : usual;
}

function takenIn({ project, vault }: Workspace, config: string): Taken {
  const nodes = contentsOf(project)
    .nodeFiles()
    .filter(({ file }) => !readStart(project.root, file, 400).includes(`dbtv-gen from ${config}`));
  return {
    models: [...vault.models, ...nodes].map(({ name }) => name),
    hashKeys: vault.models.flatMap(({ table }) => (table.kind === "hub" || table.kind === "link" ? table.key : [])),
  };
}

function notDrafted({ table, subject, reason, hint }: Omission): Diagnostic {
  return diagnostic("not-drafted", `${subject} is skipped: ${reason}.`, table.locate(), hint);
}

function nothingToDraft(files: readonly string[]): Diagnostic {
  const hint =
    "Export the keys too, as the queries in $(dbtv-gen --location)/templates/queries do, or give their file to --from as well.";
  return diagnostic("nothing-to-draft", `No table in ${listed(files)} has a key.`, { file: files[0] ?? "" }, hint);
}
