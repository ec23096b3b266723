import { posix } from "node:path";
import { type Mapping, own, type Value } from "../../base/value.ts";
import { ConfigFiles } from "../../config/files.ts";
import { isConfigFile, readConfigs } from "../../config/read-configs.ts";
import { keysOf } from "../../config/schema.ts";
import type { Workspace } from "../../load/workspace.ts";
import { defaultPackage, packageNamed, VOCABULARY } from "../../packages/index.ts";
import type { MacroPackage } from "../../packages/package.ts";
import type { MacroUse, TechnicalColumns, VaultForm } from "../../packages/vault-form.ts";
import { vaultFormOf } from "../../packages/vault-forms.ts";

export type Kind = "stage" | "hub" | "link" | "satellite";

/** What the project's package and root config have settled already. */
export interface Conventions {
  package: MacroPackage;
  form: VaultForm;
  technical: TechnicalColumns;
  /** The source columns that bring a row's load date and record source, where a table has them. */
  brought: TechnicalColumns;
  /** The arguments that name the technical columns, and whether the root config gives each. */
  technicalArguments: { name: string; value: string; isInherited: boolean }[];
  /** The arguments of a model type for which the root config's defaults name columns. */
  defaultColumns(type: string): string[];
  prefixes: Record<Kind, string>;
  /** Whether the prefixes are added to the names that a config gives. */
  usePrefix: boolean;
}

export function conventionsOf({ project, configs }: Workspace, asked?: MacroPackage): Conventions {
  const atRoot = configs.filter((path) => isConfigFile(path) && posix.dirname(path) === ".");
  const { merged } = readConfigs(atRoot, new ConfigFiles(project.root), VOCABULARY).options;
  const chosen = asked ?? packageNamed(merged.package ?? "") ?? defaultPackage(project);
  const form = vaultFormOf(chosen);
  const usual = form.columns(project);
  const samples = samplesOf(form, usual);
  const defaults = (merged.arguments ?? {}) as Mapping;
  const inherited = (argument: string | undefined) => {
    const value: Value | undefined = own(defaults, argument ?? "");
    return typeof value === "string" ? value : undefined;
  };
  const named = (use: MacroUse, fallback: TechnicalColumns) => ({
    loadDate: inherited(argumentHolding(use, usual.loadDate)) ?? fallback.loadDate,
    recordSource: inherited(argumentHolding(use, usual.recordSource)) ?? fallback.recordSource,
  });
  const technical = named(samples.hub, usual);
  const prefixOf = ({ type }: MacroUse) =>
    own(merged.prefixes?.table ?? undefined, type) ?? own(chosen.modelTypes, type)?.prefix ?? "";
  const { stage, hub, link, satellite } = samples;
  return {
    package: chosen,
    form,
    technical,
    brought: named(stage, technical),
    technicalArguments: (["loadDate", "recordSource"] as const).flatMap((role) => {
      const name = argumentHolding(hub, usual[role]);
      return name ? { name, value: technical[role], isInherited: inherited(name) !== undefined } : [];
    }),
    defaultColumns: (type) => {
      const schema = own(chosen.modelTypes, type)?.schema;
      const namesColumns = (name: string) => inherited(name) !== undefined || Array.isArray(own(defaults, name));
      return schema ? keysOf(schema).filter(namesColumns) : [];
    },
    prefixes: { stage: prefixOf(stage), hub: prefixOf(hub), link: prefixOf(link), satellite: prefixOf(satellite) },
    usePrefix: merged.use_prefix === true,
  };
}

/** Empty tables in the package's words, which show its model types and where it takes the technical columns. */
function samplesOf(form: VaultForm, names: TechnicalColumns): Record<Kind, MacroUse> {
  const keyed = { key: "", columns: [], stages: [] };
  return {
    stage: form.stage({ from: { name: "" }, ...names, reads: () => false, copies: [], hashes: [] }, names),
    hub: form.hub(keyed, names),
    link: form.link(keyed, names),
    satellite: form.satellite(
      { key: "", hashdiff: "", multiActiveKey: [], payload: [], stage: "", dated: false },
      names,
    ),
  };
}

function argumentHolding({ args }: MacroUse, value: string): string | undefined {
  return Object.keys(args).find((name) => args[name] === value);
}
