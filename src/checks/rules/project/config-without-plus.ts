import { posix } from "node:path";
import { isMapping } from "../../../base/value.ts";
import { blocksFor } from "../../../dbt/model-config.ts";
import type { Rule } from "../../../vault/rule.ts";

/** The config keys whose value is a mapping. */
const MAPPING_KEYS =
  /^(meta|grants|docs|persist_docs|contract|quoting|partition_by|labels|tblproperties|(pre|post)[-_]hook)$/;

export const configWithoutPlus: Rule = {
  code: "config-without-plus",
  *checkVault({ project, models }) {
    const text = JSON.stringify(project.settings.models ?? {});
    const keys = [...text.matchAll(/"([\w-]+)":\{/g)]
      .map(([, key = ""]) => key)
      .filter((key) => MAPPING_KEYS.test(key));
    if (keys.length === 0) return;
    const paths = [...project.files, ...models.map(({ path }) => path)];
    const names = new Set(paths.flatMap((path) => [...posix.dirname(path).split("/"), posix.parse(path).name]));
    const suspects = [...new Set(keys)].filter((key) => !names.has(key) && key !== project.name);
    for (const model of models) {
      for (const { path, block } of blocksFor(project, model.path)) {
        for (const key of suspects.filter((name) => isMapping(block[name])))
          yield {
            model,
            message: `Without a +, dbt takes ${key} for the name of a folder, so ${model.name} does not get this config.`,
            hint: `Write +${key}.`,
            location: project.place.at(...path, key).locateKey(),
            cause: [...path, key].join("."),
          };
      }
    }
  },
};
