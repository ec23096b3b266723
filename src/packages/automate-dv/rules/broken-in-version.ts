import { asList } from "../../../base/value.ts";
import { compareVersions } from "../../../base/version.ts";
import { runsOnlyOn } from "../../../dbt/adapters.ts";
import type { Project } from "../../../dbt/project.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule } from "../../../vault/rule.ts";
import { versionOf } from "../versions.ts";

interface Defect {
  /** Follows the model's name. */
  shape: string;
  since: string;
  fixedIn: string;
  argument: string;
  affects(model: Model, project: Project): boolean;
}

const DEFECTS: Defect[] = [
  {
    shape: "has ghost records and a src_pk of several columns",
    since: "0.9.1",
    fixedIn: "0.11.0",
    argument: "src_pk",
    affects: ({ table, arguments: args }) => table.ghosts?.enabled === true && asList(args.src_pk).length > 1,
  },
  {
    shape: "is a sat without src_eff",
    since: "0.11.1",
    fixedIn: "0.11.2",
    argument: "src_eff",
    affects: ({ type, arguments: args }, project) =>
      type === "sat" && args.src_eff === undefined && !runsOnlyOn(project, (adapter) => adapter === "sqlserver"),
  },
];

export const brokenInVersion: Rule = {
  code: "unsupported-by-version",
  *checkVault({ project, models }) {
    const version = versionOf(project, models[0]?.package ?? "");
    for (const { shape, since, fixedIn, argument, affects } of DEFECTS) {
      if (compareVersions(version, since) < 0 || compareVersions(version, fixedIn) >= 0) continue;
      for (const model of models.filter((each) => !each.customMacro && affects(each, project)))
        yield {
          model,
          message: `${model.name} ${shape}, which fails in ${model.package} ${version}.`,
          hint: `Upgrade to ${fixedIn} or later in packages.yml.`,
          location: (argument in model.arguments ? model.argument([argument]) : model.place.at("model_type")).locate(),
          cause: shape,
        };
    }
  },
};
