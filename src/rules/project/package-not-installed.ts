import { packageNamed } from "../../packages/index.ts";
import type { Rule } from "../../vault/rule.ts";

export const packageNotInstalled: Rule = {
  code: "package-not-installed",
  *checkVault({ project, models }) {
    for (const name of new Set(models.map((model) => model.package))) {
      const install = packageNamed(name)?.install;
      const found = project.packages.find((candidate) => candidate.name === name);
      if (!install || found?.folder) continue;
      const entry = `packages:\n  - package: ${install.package}\n    version: ${install.version}`;
      yield {
        message: `The models call ${name}, which is ${found ? "listed but not yet installed" : "not installed"}.`,
        hint: found ? "Run dbt deps." : `Add this to packages.yml, then run dbt deps:\n${entry}`,
      };
    }
  },
};
