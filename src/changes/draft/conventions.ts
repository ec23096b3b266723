import { posix } from "node:path";
import { type Mapping, own, type Value } from "../../base/value.ts";
import { keysOf } from "../../config/schema.ts";
import type { Workspace } from "../../load/workspace.ts";
import { defaultPackage, packageNamed } from "../../packages/index.ts";
import { MARTS } from "../../packages/marts/model-types.ts";
import type { MacroPackage } from "../../packages/package.ts";
import type { MacroUse, TechnicalColumns, VaultForm } from "../../packages/vault-form.ts";
import { vaultFormOf } from "../../packages/vault-forms.ts";

export type Kind = "stage" | "hub" | "link" | "satellite" | "status" | "rebuild";

/** What the project's package and root config have settled already. */
export interface Conventions {
  package: MacroPackage;
  form: VaultForm;
  technical: TechnicalColumns;
  /** A stage's load date. */
  runStart: string;
  stageType: string;
  /** False where the root config has chosen another `audit` than `error`. */
  mayAudit: boolean;
  /** The arguments that name the technical columns, and whether the root config gives each. */
  technicalArguments: { name: string; value: string; isInherited: boolean }[];
  /** The arguments of a model type for which the root config's defaults name columns. */
  defaultColumns(type: string): string[];
  prefixes: Record<Kind, string>;
  /** Whether the prefixes are added to the names that a config gives. */
  usePrefix: boolean;
}

/** `config` is the one that gets the entries, where it exists already. */
export function conventionsOf({ project, defaultsIn }: Workspace, asked?: MacroPackage, config?: string): Conventions {
  const { merged } = defaultsIn(posix.dirname(config ?? ""));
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
  const modelTypes = { ...chosen.modelTypes, ...MARTS.modelTypes };
  const prefixOf = ({ type }: Pick<MacroUse, "type">) =>
    own(merged.prefixes?.table ?? undefined, type) ?? own(modelTypes, type)?.prefix ?? "";
  const { stage, hub, link, satellite } = samples;
  return {
    package: chosen,
    form,
    technical,
    runStart: form.runStart(project),
    stageType: stage.type,
    mayAudit: (merged.audit ?? "error") === "error",
    technicalArguments: (["loadDate", "recordSource"] as const).flatMap((role) => {
      const name = argumentHolding(hub, usual[role]);
      return name ? { name, value: technical[role], isInherited: inherited(name) !== undefined } : [];
    }),
    defaultColumns: (type) => {
      const schema = own(chosen.modelTypes, type)?.schema;
      const namesColumns = (name: string) => inherited(name) !== undefined || Array.isArray(own(defaults, name));
      return schema ? keysOf(schema).filter(namesColumns) : [];
    },
    prefixes: {
      stage: prefixOf(stage),
      hub: prefixOf(hub),
      link: prefixOf(link),
      satellite: prefixOf(satellite),
      status: prefixOf({ type: "status_sat" }),
      rebuild: prefixOf({ type: "rebuild" }),
    },
    usePrefix: merged.use_prefix === true,
  };
}

/** Empty tables in the package's words, which show its model types and where it takes the technical columns. */
function samplesOf(form: VaultForm, names: TechnicalColumns): Record<Exclude<Kind, "status" | "rebuild">, MacroUse> {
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
