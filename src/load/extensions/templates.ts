import { posix } from "node:path";
import { groupBy } from "../../base/collections.ts";
import { type Diagnostic, diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import { guessFrom } from "../../base/diagnostics/suggest.ts";
import { own } from "../../base/value.ts";
import { keysOf } from "../../config/schema.ts";
import { filesBelow } from "../../dbt/scan.ts";
import type { PlannedFile } from "../../output/plan.ts";
import { packageNamed, VOCABULARY } from "../../packages/index.ts";
import type { Body, Override } from "../../packages/macro-call.ts";
import { renderMustache } from "../../syntax/mustache.ts";
import { loadPack } from "../../templating/pack.ts";
import { plannedFile } from "../../templating/planned-file.ts";
import { renderPack } from "../../templating/render.ts";
import { TemplateFiles } from "../../templating/template-files.ts";
import type { Model } from "../../vault/model.ts";
import type { Workspace } from "../workspace.ts";
import { missingFolder } from "./folders.ts";
import { modelDomain, modelVariables } from "./model-domain.ts";

/** The folders that the option `templates` names: a template for a model type, and a pack for further files. */
export class OwnTemplates {
  readonly #files: TemplateFiles;
  readonly #modelsByFolder: Map<string, Model[]>;
  readonly #usedByPacks = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    models: readonly Model[],
  ) {
    this.#files = new TemplateFiles(workspace.project.root);
    const templated = models.filter(({ options }) => options.templates !== undefined);
    this.#modelsByFolder = groupBy(templated, ({ options }) => options.templates ?? "");
  }

  /** A template in a folder that is named after the package takes precedence over one for all packages. */
  readonly override: Override = (model, body) => {
    const { templates: folder } = model.options;
    if (folder === undefined) return undefined;
    const candidates = [model.package, ""].map((below) =>
      this.#files.find(posix.join(folder, below, `${model.type}.mustache`)),
    );
    const { value: template, diagnostics = [] } =
      candidates.find((one) => one.value || one.diagnostics.length > 0) ?? {};
    if (!template) return diagnostics.length > 0 ? { diagnostics } : undefined;
    const variables = { ...modelVariables(model, this.workspace.vault), ...callVariables(model, body) };
    return renderMustache(template, variables, this.#files);
  };

  /** What the folders' `templates.yml` make of the models. Each file's name starts at its model's folder. */
  async packFiles(): Promise<Result<PlannedFile[]>> {
    const results: Result<PlannedFile[]>[] = [];
    for (const [folder, models] of this.#modelsByFolder) results.push(await this.#packFilesOf(folder, models));
    return {
      value: results.flatMap(({ value = [] }) => value),
      diagnostics: results.flatMap((one) => one.diagnostics),
    };
  }

  async #packFilesOf(folder: string, models: readonly Model[]): Promise<Result<PlannedFile[]>> {
    const { project, vault } = this.workspace;
    const { value: pack, diagnostics: unread } = loadPack(project.root, folder);
    if (!pack) return { diagnostics: unread };
    const { value, diagnostics } = await renderPack(pack, { model: modelDomain(models, vault) });
    for (const path of pack.templates.paths) this.#usedByPacks.add(path);
    const files = value?.map((file) =>
      plannedFile(file, { folder: posix.dirname(file.item.model.path), command: "sql", sqlComment: "jinja" }),
    );
    return { value: files, diagnostics };
  }

  /** Call it after rendering. It warns of a missing folder, and of a template whose name matches no model type. */
  unused(): Diagnostic[] {
    const { project, vault } = this.workspace;
    const types = [...new Set([...VOCABULARY.modelTypes, ...vault.models.map(({ type }) => type)])];
    const used = new Set([...this.#files.paths, ...this.#usedByPacks]);
    return [...this.#modelsByFolder].flatMap(([folder, [model]]) => {
      const listing = filesBelow(project.root, folder);
      if (!listing) return missingFolder(folder, model?.option(["templates"]));
      return listing.files.flatMap((file) => {
        const name = /(?:^|\/)([^_/][^/]*)\.mustache$/.exec(file)?.[1];
        const parent = posix.dirname(file);
        const isInPlace = parent === folder || packageNamed(posix.basename(parent))?.name === posix.basename(parent);
        if (name === undefined || used.has(file) || (isInPlace && types.includes(name))) return [];
        return unusedTemplate(file, folder, guessFrom(name, types));
      });
    });
  }
}

function unusedTemplate(file: string, folder: string, guess: string | undefined): Diagnostic {
  const hint = `Name it after a model type, such as ${folder}/${guess ?? "hub"}.mustache. A partial's name may start with _.`;
  return diagnostic("unused-template", `No model is written with ${file}.`, { file }, hint);
}

/** `args` has every argument of the macro as a Jinja expression, an absent one as `none`. */
function callVariables(model: Model, { text, call }: Body): object {
  const schema = own(packageNamed(model.package)?.modelTypes, model.type)?.schema;
  const absent = (schema ? keysOf(schema) : []).map((name) => [name, "none"]);
  const { macro, arguments: given } = call();
  const args = Object.fromEntries([...absent, ...given.map(({ name, value }) => [name, value])]);
  return { call: text, macro, arguments: given, args };
}
