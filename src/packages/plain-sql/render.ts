import type { Result } from "../../base/diagnostics/diagnostic.ts";
import type { Mapping } from "../../base/value.ts";
import { type Rendering, renderTemplate } from "../../output/template.ts";
import type { JinjaWriter } from "../../syntax/jinja/write.ts";
import type { Model } from "../../vault/model.ts";
import { packageConfig, placeOfPackageConfig } from "../automate-dv/config-keys.ts";
import type { MODEL_TYPES } from "../automate-dv/model-types.ts";
import { hub, link, nhLink, refTable, xts } from "./hubs-and-links.ts";
import { ONLY_NEW_SNAPSHOTS } from "./new-snapshots.ts";
import { bridge, pit } from "./query-tables.ts";
import { effSat, maSat, sat } from "./satellites.ts";
import { Script } from "./script.ts";
import { stage } from "./stage.ts";

type TypeName = keyof typeof MODEL_TYPES;

const WRITERS = {
  stage,
  hub,
  link,
  t_link: nhLink,
  nh_link: nhLink,
  sat,
  eff_sat: effSat,
  ma_sat: maSat,
  xts,
  pit,
  bridge,
  ref_table: refTable,
} satisfies Record<TypeName, unknown>;

/** The arguments have passed the schema of the model's type, which is what its writer takes. */
type Writer = (args: Mapping, script: Script) => Rendering;

const PACKAGE_MATERIALIZATION = /^(vault_insert_by_(period|rank)|(pit|bridge)_incremental)$/;

export function render(model: Model, jinja: JinjaWriter): Result<Rendering> {
  const script = new Script(model, jinja);
  checkMaterialization(model, script);
  checkNewSnapshots(model, script);
  const { template, view } = (WRITERS[model.type as TypeName] as Writer)(model.arguments, script);
  if (script.problems.length > 0) return { diagnostics: script.problems };
  const sql = renderTemplate(template, view).trim();
  return { value: { template: "plain-sql/model", view: { variables: script.variables, sql } }, diagnostics: [] };
}

function checkMaterialization(model: Model, script: Script): void {
  const materialized = String(model.effectiveConfig.materialized);
  if (!PACKAGE_MATERIALIZATION.test(materialized)) return;
  script.refuse(
    `it is materialized as ${materialized}, which only AutomateDV has`,
    model.option(["config", "materialized"]),
    "Set materialized: incremental, which takes all staged rows in one run",
  );
}

function checkNewSnapshots(model: Model, script: Script): void {
  const value = packageConfig(model, ONLY_NEW_SNAPSHOTS) ?? false;
  if (typeof value === "boolean") return;
  const place = placeOfPackageConfig(model, ONLY_NEW_SNAPSHOTS);
  script.refuse(`${ONLY_NEW_SNAPSHOTS} is neither true nor false`, place, "Write true or false, without Jinja");
}
