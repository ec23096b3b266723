import { type Diagnostic, diagnostic, hasErrors, type Result } from "../../base/diagnostics/diagnostic.ts";
import { withProgress } from "../../base/progress.ts";
import { auditFiles } from "../../checks/audits/files.ts";
import { unreadNote } from "../../checks/rules/hand-written.ts";
import { type Catalog, readCatalog } from "../../dbt/catalog.ts";
import { packNotes } from "../../load/metadv/pack-notes.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { Plan, SharedFile } from "../../output/plan.ts";
import { withDialect } from "../../packages/dialect/macro-file.ts";
import { field } from "../../syntax/yaml/tree.ts";
import type { Model } from "../../vault/model.ts";
import { catalogNotes } from "./catalog-notes.ts";
import { DocsContext } from "./context.ts";
import { modelDraft } from "./drafts.ts";
import { describedTwice, isWhollyOurs, maintain, retire, versioned, withRecordedColumns } from "./entries.ts";
import { expectedModel } from "./expected.ts";
import { ownTestFiles, ownTestPaths } from "./own-tests.ts";
import { isSchemaFile, type SchemaFile } from "./schema-file.ts";
import { SchemaFiles } from "./schema-files.ts";
import { isDescribed, scopeOf } from "./scope.ts";
import { selectModels } from "./select-models.ts";

export interface DocsRequest {
  /** Those of `--select`, and of `--args`. With either, the entries of models that are gone stay. */
  patterns?: readonly string[];
  names: readonly string[];
  /** Lets the config's descriptions and the catalog's types replace a person's. */
  overwrite?: boolean;
  /** Describes and audits the hand-written models too. */
  handWritten?: boolean;
  /** The models whose tables are about to change, so that the catalog no longer describes them. */
  changing?: ReadonlySet<string>;
}

/** The project's properties files, with the columns, types and tests of the vault's models. */
export function planDocs(
  given: Workspace,
  { patterns, names, overwrite = false, handWritten, changing }: DocsRequest,
): Result<Plan> {
  const { whole, workspace, candidates } = scopeOf(given, handWritten);
  const { project, configs } = workspace;
  const { value: selected, diagnostics: unmatched } = selectModels(candidates, patterns, names);
  if (!selected) return { diagnostics: unmatched };
  const models = selected.filter(isDescribed);
  const ofPacks = packNotes(workspace, "docs describes none of them and removes no entry");
  const isPartial = patterns !== undefined || names.length > 0 || ofPacks.length > 0;
  const catalog = readCatalog(project);
  const files = new SchemaFiles(workspace, models);
  const unreadable = [...catalog.diagnostics, ...files.diagnostics];
  if (hasErrors(unreadable)) return { diagnostics: unreadable };

  const context = new DocsContext(workspace, withoutModels(catalog.value, changing), files);
  const inUse = new Set<SchemaFile>();
  const problems = Array.from(withProgress("Describing models", models), (model) =>
    describe(model, { context, files, overwrite, inUse }),
  ).flat();
  const retired = isPartial ? [] : files.all().flatMap((file) => retireGone(context, file));
  const finished = files.all().map((file) => ({ ...file.finish(), inUse: inUse.has(file) }));
  const planned = finished.filter(({ changed, inUse }) => changed || inUse).map(({ file }) => file);

  const isUsed = (test: string) => finished.some(({ file }) => file.text?.includes(test));
  const ownTests = ownTestFiles(project, configs[0] ?? "dbtvault.yml", isUsed);
  const audits = auditFiles(whole, selected);
  const tests = withDialect(audits.files, workspace);
  const plan: Plan = {
    root: project.root,
    files: [...planned, ...ownTests, ...tests.files],
    sweep: isPartial ? undefined : { command: "docs", candidates: ownTestPaths(project) },
  };
  const diagnostics = [
    ...ofPacks,
    ...(models.some((model) => model.handWritten) || handWritten ? unreadNote(whole, "described") : []),
    ...problems,
    ...retired,
    ...finished.flatMap((result) => result.diagnostics),
    ...planned.flatMap(encodingNote),
    ...catalogNotes(context, models),
    ...audits.diagnostics,
    ...tests.diagnostics,
  ];
  return { value: plan, diagnostics };
}

interface Run {
  context: DocsContext;
  files: SchemaFiles;
  overwrite: boolean;
  /** The files that describe a model of this run. */
  inUse: Set<SchemaFile>;
}

/** An entry that a person has edited stays in its file. One that `docs` wrote alone moves to its model's folder. */
function describe(model: Model, { context, files, overwrite, inUse }: Run): Diagnostic[] {
  const home = files.homeOf(model);
  const entries = files.entriesOf(model);
  // Finding out who wrote an entry is slow, and only matters if the entry may have to move.
  const isSettled = entries.length === 1 && entries[0]?.file === home && !files.versionedAs(model.name);
  const ours = isSettled ? [] : entries.filter(isWhollyOurs);
  const theirs = entries.filter((entry) => !ours.includes(entry));
  const withVersions = files.versionedAs(model.name) ?? theirs.find(({ node }) => field(node, "versions"));
  const kept = withVersions ?? theirs[0] ?? ours.find(({ file }) => file === home || !isSchemaFile(file.path));
  for (const entry of ours) if (entry !== kept) entry.file.remove(entry.node);
  if (withVersions) return [versioned(withVersions, model.name)];

  const expected = expectedModel(context, model);
  const file = kept?.file ?? home;
  if (file) inUse.add(file);
  if (kept)
    return [...theirs.slice(1).map((entry) => describedTwice(entry, kept)), ...maintain(kept, expected, overwrite)];
  file?.add(modelDraft(ours[0] ? withRecordedColumns(expected, ours[0]) : expected));
  return [];
}

function retireGone(context: DocsContext, file: SchemaFile): Diagnostic[] {
  // A file without a mark holds nothing of ours, and asking whether its models exist would read their files.
  if (!file.source.text.includes("dbtv-gen")) return [];
  const gone = file.entries.filter(({ name, node }) => !context.exists(name) && !field(node, "versions"));
  return gone.flatMap((entry) => retire({ ...entry, file }));
}

function encodingNote({ path, text, encoding = "utf-8" }: SharedFile): Diagnostic[] {
  if (text === null || encoding.startsWith("utf-8")) return [];
  const message = `${path} is saved as ${encoding.toUpperCase()}, and dbt reads only UTF-8.`;
  return [diagnostic("properties-not-utf8", message, { file: path }, "Save it as UTF-8.")];
}

function withoutModels(catalog: Catalog | undefined, names: ReadonlySet<string> | undefined): Catalog | undefined {
  if (!catalog || !names) return catalog;
  return { ...catalog, find: (relation) => (names.has(relation.name) ? undefined : catalog.find(relation)) };
}
