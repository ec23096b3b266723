// Where new entries go, and under which names and defaults.

import { posix } from "node:path";
import { isMapping, type Mapping, own } from "../../../../base/value.ts";
import { entryDrafts, technicalDefaults } from "../../../../changes/draft/config-text.ts";
import { type Conventions, conventionsOf } from "../../../../changes/draft/conventions.ts";
import { withFirstVars } from "../../../../changes/draft/first-vars.ts";
import type { DraftedModel } from "../../../../changes/draft/table-stage.ts";
import { type Edits, locationOf } from "../../../../changes/edits/edits.ts";
import { draftOf, ENTRY_INDENT } from "../../../../config/drafts.ts";
import { isConfigFile } from "../../../../config/read-configs.ts";
import { isInside } from "../../../../dbt/project.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { withIgnoreLines } from "../../../../output/dbtignore.ts";
import { PACKAGES, packageNamed } from "../../../../packages/index.ts";
import { MARTS } from "../../../../packages/marts/model-types.ts";
import type { MacroPackage } from "../../../../packages/package.ts";
import type { TechnicalColumns } from "../../../../packages/vault-form.ts";
import type { Draft } from "../../../../syntax/yaml/edit/draft.ts";
import type { Model } from "../../../../vault/model.ts";
import type { Form } from "./form.ts";
import { askName, isNameTaken } from "./models.ts";
import { named, patternOf } from "./naming.ts";

type NamedKind = "stage" | "hub" | "link" | "satellite" | "dimension" | "fact";

/** New entries for one config, which need not exist yet. */
export class Addition {
  readonly conventions: Conventions;
  readonly isNew: boolean;
  readonly #defaults: ReturnType<Workspace["defaultsIn"]>["merged"];
  /** Whether the config would give its entries another package. */
  readonly #namesPackage: boolean;

  constructor(
    readonly workspace: Workspace,
    readonly config: string,
    macros: MacroPackage | undefined,
  ) {
    this.conventions = conventionsOf(workspace, macros, config);
    this.isNew = !workspace.configs.includes(config);
    this.#defaults = workspace.defaultsIn(this.folder).merged;
    this.#namesPackage = this.conventions.package !== conventionsOf(workspace, undefined, config).package;
  }

  /** `near` are models whose config is likely to be the one, the likeliest first. `like` is one whose package it must have. */
  static ask(form: Form, workspace: Workspace, near: readonly (Model | undefined)[], like?: Model): Addition {
    const { project, configs, vault } = workspace;
    const buildsModels = (config: string) =>
      isInside(workspace.defaultsIn(posix.dirname(config)).merged.target_path ?? config, project.paths.models);
    const usable = configs.filter((config) => isConfigFile(config) && buildsModels(config));
    const [only = posix.join(project.paths.models[0] ?? "models", "vault/dbtvault.yml")] = usable;
    const suggestion = near.find((model) => model && usable.includes(model.configFile))?.configFile;
    const options = usable.map((value) => ({ value }));
    const chosen =
      usable.length > 1
        ? form.choice({ name: "config", label: "Config", options, suggestion, keepsLaterAnswers: true })
        : only;
    const config = usable.includes(chosen) ? chosen : only;
    const inConfig = vault.models.findLast((model) => model.configFile === config && packageNamed(model.package));
    const model = like ?? inConfig ?? (usable.length === 0 ? vault.models[0] : undefined);
    return new Addition(workspace, config, packageNamed(model?.package ?? "") ?? askPackage(form, workspace, config));
  }

  get folder(): string {
    return posix.dirname(this.config);
  }

  /** A project may keep its stages apart, in a folder with a config of its own. */
  forStages(): Addition {
    const stages = this.workspace.vault.models.filter(
      ({ table, configFile }) => table.kind === "stage" && isConfigFile(configFile),
    );
    const home = stages.some(({ configFile }) => configFile === this.config) ? undefined : stages.at(-1)?.configFile;
    const isApart =
      home !== undefined && this.workspace.vault.models.some(({ configFile }) => configFile === this.config);
    return isApart ? new Addition(this.workspace, home, this.conventions.package) : this;
  }

  /** What the project calls the load date and the record source. */
  get technical(): TechnicalColumns {
    const { technical, technicalArguments, package: macros } = this.conventions;
    const others = technicalArguments.some(({ isInherited }) => isInherited) ? [] : this.workspace.vault.models;
    return technicalOf(others.filter((model) => model.package === macros.name).reverse()) ?? technical;
  }

  /** What the defaults put before the name in an entry. */
  prefixOf(kind: NamedKind): string {
    return this.conventions.usePrefix ? this.#usualPrefix(kind) : "";
  }

  /** A free name from the first of these stems that gives one. `taken` are those of the same edit. */
  nameFor(kind: NamedKind, stems: readonly string[], taken: readonly string[] = []): string {
    const prefix = this.prefixOf(kind);
    const alike = this.workspace.vault.models.filter(({ table }) => table.kind === kind);
    const names = alike.map(({ name }) => (name.startsWith(prefix) ? name.slice(prefix.length) : name));
    const pattern = patternOf(names, { prefix: prefix ? "" : this.#usualPrefix(kind) });
    for (let index = 0; ; index++) {
      const name = prefix + named(stems[index] ?? `${stems.at(-1)}_${index - stems.length + 2}`, pattern);
      if (!isNameTaken(this.workspace, name) && !taken.includes(name)) return name;
    }
  }

  askName(form: Form, kind: NamedKind, ...stems: string[]): string {
    const prefix = this.prefixOf(kind);
    return askName(form, this.workspace, { prefix, suggestion: this.nameFor(kind, stems).slice(prefix.length) });
  }

  /** The entries of drafted models. They name the technical columns themselves, unless the defaults do. */
  entries(models: readonly DraftedModel[], technical: TechnicalColumns): Draft[] {
    const technicalArguments = this.conventions.technicalArguments.filter(
      ({ value, isInherited }) => (isInherited || this.isNew) && Object.values(technical).includes(value),
    );
    const chosen: Mapping = this.#namesPackage && !this.isNew ? { package: this.conventions.package.name } : {};
    const withPackage = models.map((model) =>
      own(MARTS.modelTypes, model.type) ? model : { ...model, options: { ...chosen, ...model.options } },
    );
    return entryDrafts(withPackage, { ...this.conventions, technicalArguments }, true).map(unfolded);
  }

  /** Adds the entries, and the other files that a project's first ones need. */
  add(edits: Edits, entries: readonly Draft[], after?: Model): void {
    const { workspace, conventions, config } = this;
    const { project, configs, vault } = workspace;
    const defaults: Mapping = {
      ...(this.#namesPackage && { package: conventions.package.name }),
      ...(configs.length + vault.models.length === 0 && { audit: "error" }),
      ...technicalDefaults(conventions),
    };
    edits.list.push({
      kind: "add-entries",
      at: { file: config },
      entries,
      defaults,
      after: after && locationOf(after),
    });
    const ignore = project.ignores(config) || !this.isNew ? undefined : withIgnoreLines(project).value;
    edits.beside.push(...(ignore ? [ignore] : []), ...withFirstVars(project, workspace, conventions).files);
  }

  #usualPrefix(kind: NamedKind): string {
    if (kind !== "dimension" && kind !== "fact") return this.conventions.prefixes[kind];
    return own(this.#defaults.prefixes?.table ?? undefined, kind) ?? MARTS.modelTypes[kind]?.prefix ?? "";
  }
}

/** Later edits add to these mappings, which reads better with a line for each key. */
function unfolded(draft: Draft): Draft {
  const { key, value, children } = draft;
  const unfolds = isMapping(value) && /^(dbtvault_arguments|\w+_columns)$/.test(key ?? "");
  const pairs = unfolds
    ? Object.entries(value).map(([inner, item]) => draftOf(inner, item, ENTRY_INDENT + 2))
    : children;
  return pairs ? { ...draft, value: undefined, children: pairs.map(unfolded) } : draft;
}

/** Only a project that has not settled on a package is asked. */
function askPackage(form: Form, { project, vault, defaultsIn }: Workspace, config: string): MacroPackage | undefined {
  const isSettled = vault.models.length > 0 || defaultsIn(posix.dirname(config)).merged.package !== undefined;
  if (isSettled || project.packages.some(({ name }) => packageNamed(name))) return undefined;
  const current = PACKAGES.filter(
    (macros, index) => PACKAGES.findIndex(({ modelTypes }) => modelTypes === macros.modelTypes) === index,
  );
  const options = current.map(({ name, install }) => ({
    value: name,
    label: `${name} (${install ? `add ${install.package} to packages.yml` : "needs no dbt package"})`,
  }));
  const suggestion = current.find(({ install }) => !install)?.name;
  return packageNamed(form.choice({ name: "package", label: "Macro package", options, suggestion }));
}

/** The names that the first of these tables which stores both has for the load date and the record source. */
export function technicalOf(models: readonly Model[]): TechnicalColumns | undefined {
  for (const { table } of models) {
    const [loadDate, recordSource] = ["load-date", "record-source"].map(
      (role) => table.columns.find((column) => column.role === role)?.name,
    );
    if (loadDate && recordSource) return { loadDate, recordSource };
  }
  return undefined;
}
