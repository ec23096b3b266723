import { listed } from "../../../base/words.ts";
import { filesThatDbtReads, ignoreLinesFor } from "../../../dbt/dbtignore.ts";
import type { Rule } from "../../../vault/rule.ts";

export const configNotIgnored: Rule = {
  code: "config-not-ignored",
  *checkVault({ project, configFiles }) {
    const files = filesThatDbtReads(project, [...new Set(configFiles)]);
    const [file] = files;
    if (file === undefined) return;
    yield {
      message: `dbt will read ${listed(files, "and", 4)} as properties: it fails on !include, and newer versions refuse the keys.`,
      hint: `Run dbtv-gen init, or add this to .dbtignore, beside dbt_project.yml:\n${ignoreLinesFor(files).join("\n")}`,
      location: { file, line: 1, column: 1 },
    };
  },
};
