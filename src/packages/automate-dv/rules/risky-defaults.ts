import { own } from "../../../base/value.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule } from "../../../vault/rule.ts";
import { modelOf } from "../../../vault/vault.ts";

export const caseBlindDefault: Rule = {
  code: "case-blind-default",
  *checkVault({ project, models }) {
    if (own(project.vars, "hash_content_casing") !== undefined) return;
    const hashdiffOf = ({ table }: Model) => table.formulas.find(({ hash }) => hash?.purpose === "hashdiff");
    const model = models.find((stage) => hashdiffOf(stage) && stage.options.rules["case-blind-default"] !== "off");
    if (!model) return;
    yield {
      model,
      message:
        "Hashdiffs ignore letter case, since the var hash_content_casing is not set. A change of only the letter case is never loaded.",
      hint: "To keep that, add hash_content_casing: upper to the vars of dbt_project.yml.\nTo load such changes, set it to disabled before the first load. That makes keys case-sensitive too.",
      location: model.argument(hashdiffOf(model)?.path ?? []).locateKey(),
      cause: "",
    };
  },
};

export const pitWithoutGhosts: Rule = {
  code: "pit-without-ghosts",
  kinds: ["pit"],
  *checkModel(model, { project, vault }) {
    if (own(project.vars, "enable_ghost_records")) return;
    const satellites = model.table.inputs.flatMap((input) => modelOf(vault, input) ?? []);
    const satellite = satellites.find((found) => found.table.kind === "satellite" && !mayAddGhost(found));
    if (!satellite) return;
    yield {
      message: `${model.name} points at a ghost record until a key has a row in ${satellite.name}, but the var enable_ghost_records is off. An inner join to the satellite loses those rows.`,
      hint: `Add enable_ghost_records: true to the vars of dbt_project.yml. If you use left joins, set rules: { pit-without-ghosts: "off" }.`,
      cause: "",
    };
  },
};

function mayAddGhost({ effectiveConfig: config, wrapper, customMacro }: Model): boolean {
  return (
    customMacro !== undefined ||
    /ghost|union|insert/i.test(JSON.stringify([config.pre_hook, config.post_hook, wrapper]))
  );
}
