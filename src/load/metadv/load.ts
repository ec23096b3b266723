import { posix } from "node:path";
import { type Diagnostic, hasErrors } from "../../base/diagnostics/diagnostic.ts";
import { relativeTo } from "../../base/paths.ts";
import type { ConfigFiles } from "../../config/files.ts";
import { type OptionLayers, placeOfOption } from "../../config/options.ts";
import { isInside, type Project } from "../../dbt/project.ts";
import { filesBelow } from "../../dbt/scan.ts";
import { defaultPackage } from "../../packages/index.ts";
import type { MacroPackage } from "../../packages/package.ts";
import { vaultFormOf } from "../../packages/vault-forms.ts";
import type { EntityModel } from "../../vault/entities.ts";
import type { ModelOptions } from "../../vault/model.ts";
import type { Rule } from "../../vault/rule.ts";
import { missingFolder } from "../extensions/folders.ts";
import { type Entry, modelOptions } from "../resolve-model.ts";
import type { Derivation, VaultRequest } from "../workspace.ts";
import { chooseOutput, type Output } from "./choose-output.ts";
import { entryOf } from "./entries.ts";
import { mistakesIn } from "./mistakes.ts";
import type { Draft, Drafts } from "./outputs/draft.ts";
import { vaultDrafts } from "./outputs/vault.ts";
import { packFiles } from "./pack-files.ts";
import { readMetadv } from "./read.ts";
import { factCountsVersions } from "./rules/fact-counts-versions.ts";
import { changedHashes } from "./rules/hash-differs.ts";
import { ENTITY_RULES } from "./rules/index.ts";
import { unsupportedAdapter } from "./rules/unsupported-adapter.ts";
import { optionsOf } from "./settings.ts";

export interface MetadvContext {
  project: Project;
  request: VaultRequest;
  files: ConfigFiles;
  /** The root config's defaults. */
  options: OptionLayers;
}

export interface LoadedMetadv {
  entries: Entry[];
  derivation?: Derivation;
  /** The folders of the user's own templates and rules that it names. */
  ownFolders: string[];
  diagnostics: Diagnostic[];
}

/** Reads a `metadv.yml`, and derives the entries of its models. */
export async function loadMetadv(file: string, context: MetadvContext): Promise<LoadedMetadv> {
  const { project, request, files } = context;
  const { value: read, diagnostics: unread } = readMetadv(file, files);
  if (!read) return { entries: [], ownFolders: [], diagnostics: unread };
  const { model, settings } = read;
  const layers = optionsOf(read, context.options, request.output !== undefined);
  const options = modelOptions(layers, project);
  const packs = settings["templates-dir"] ? relativeTo(project.root, settings["templates-dir"]) : undefined;
  const ownFolders = [packs, options.validationsDir].filter((folder) => folder !== undefined);
  const { value: output, diagnostics: unchosen } = outputOf(layers, packs, context);
  const diagnostics = [...unchosen, ...(await mistakesIn(read, output, options, project))];
  if (!output || hasErrors(diagnostics)) return { entries: [], ownFolders, diagnostics };

  const { drafts, diagnostics: clashes, packageName, rules } = derive(model, output, project, options);
  if (clashes.length > 0) return { entries: [], ownFolders, diagnostics: [...diagnostics, ...clashes] };
  const folder = folderOf(file, drafts, context);
  const entries = drafts.map((draft) =>
    entryOf(draft, { project, model, folder, package: packageName, options: layers }),
  );
  const derivation: Derivation = {
    model,
    options,
    folder,
    rules: [...ENTITY_RULES.map(({ code, check }) => ({ code, checkVault: () => check(model) })), ...rules],
    diagnostics:
      packs === undefined || filesBelow(project.root, packs)
        ? []
        : [missingFolder(packs, read.place.at("templates-dir"))],
    place: (option) => placeOfOption(layers, [option]),
    packFiles: "pack" in output ? () => packFiles(output.pack, { model, folder, entries, project }) : undefined,
  };
  return {
    entries: "pack" in output ? [] : entries,
    derivation,
    ownFolders,
    diagnostics,
  };
}

function outputOf(layers: OptionLayers, templatesDir: string | undefined, { project, request, files }: MetadvContext) {
  const place = request.package === undefined ? placeOfOption(layers, ["package"]) : undefined;
  return chooseOutput({
    name: request.package ?? layers.merged.package ?? defaultPackage(project).name,
    at: place && (() => place.locate()),
    root: project.root,
    templatesDir,
    noteFile: (file) => files.included.add(file),
  });
}

interface Derived extends Drafts {
  packageName: string;
  rules: Rule[];
}

function derive(model: EntityModel, output: Output, project: Project, options: ModelOptions): Derived {
  if ("plain" in output)
    return {
      ...output.drafts(model),
      packageName: output.plain,
      rules: [unsupportedAdapter(output.plain), ...(output.plain === "dimensional" ? [factCountsVersions(model)] : [])],
    };
  if ("macros" in output) return deriveVault(model, output.macros, project, options);
  const readsVault = output.pack.entries.some(({ domain }) => domain === "model");
  const vault = readsVault ? deriveVault(model, defaultPackage(project), project, options) : undefined;
  return { drafts: [], diagnostics: [], packageName: "", ...vault, rules: [] };
}

function deriveVault(model: EntityModel, macros: MacroPackage, project: Project, options: ModelOptions): Derived {
  const vaultForm = vaultFormOf(macros);
  const names = vaultForm.columns(project);
  const rule = { code: "hash-differs-from-metadv", checkVault: () => changedHashes(model, vaultForm, names) };
  return { ...vaultDrafts(model, vaultForm, names, options), packageName: macros.name, rules: [rule] };
}

/** The output folder: the one that is asked for, the one where `--output` has put the models, or that of the file. */
function folderOf(file: string, [first]: readonly Draft[], { project, request }: MetadvContext): string {
  if (request.output !== undefined) return relativeTo(project.root, request.output);
  const beside = posix.dirname(file);
  if (!request.asWritten || !first) return beside;
  const tail = `/${first.folder}/${first.name}.sql`;
  const found = project.files.filter((path) => path.endsWith(tail) && isInside(path, project.paths.models));
  return found.includes(beside + tail) ? beside : (found[0]?.slice(0, -tail.length) ?? beside);
}
