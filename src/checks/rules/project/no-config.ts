import type { Rule } from "../../../vault/rule.ts";

export const noConfig: Rule = {
  code: "no-config",
  *checkVault({ configFiles }) {
    if (configFiles.length > 0) return;
    yield {
      message: "The project has no dbtvault.yml, so there is nothing to generate.",
      hint: "Run dbtv-gen init, then add one to a folder of models.",
    };
  },
};
