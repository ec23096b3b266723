import { posix } from "node:path";
import { groupBy } from "../../../base/collections.ts";
import { listed } from "../../../base/words.ts";
import { isInside } from "../../../dbt/project.ts";
import type { Rule } from "../../../vault/rule.ts";

export const outsideModelPaths: Rule = {
  code: "outside-model-paths",
  *checkVault({ project, models }) {
    const isRead = (path: string) => isInside(path, project.paths.models);
    const unread = models.filter(({ path }) => !isRead(path) || project.ignores(path));
    for (const [folder, group] of groupBy(unread, ({ path }) => posix.dirname(path))) {
      const [model] = group;
      if (!model) continue;
      const paths = listed(
        group.map(({ path }) => path),
        "and",
        4,
      );
      const example = posix.join(project.paths.models[0] ?? "models", folder);
      yield isRead(model.path)
        ? {
            model,
            message: `dbt will not read ${paths}, which .dbtignore covers.`,
            hint: "Narrow the line in .dbtignore to the YAML files.",
          }
        : {
            model,
            message: `dbt will not read ${paths}, outside its model-paths (${project.paths.models.join(", ")}).`,
            hint: `Set target_path: ${example}${folder === "." ? "" : `, or add ${folder} to model-paths in dbt_project.yml`}.`,
            location: model.option(["target_path"]).locate(),
          };
    }
  },
};
