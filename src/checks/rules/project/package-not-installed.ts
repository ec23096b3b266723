import { compareVersions } from "../../../base/version.ts";
import { packagesAfterDeps } from "../../../dbt/packages.ts";
import { packageNamed } from "../../../packages/index.ts";
import type { Rule } from "../../../vault/rule.ts";

export const packageNotInstalled: Rule = {
  code: "package-not-installed",
  *checkVault({ project, models }) {
    for (const name of new Set(models.map((model) => model.package))) {
      const install = packageNamed(name)?.install;
      if (!install) continue;
      const found = project.packages.find((candidate) => candidate.name === name);
      if (found?.folder) {
        const wanted = packagesAfterDeps(project).find((candidate) => candidate.name === name)?.version;
        if (wanted && found.version && compareVersions(wanted, found.version) !== 0)
          yield {
            message: `The project asks for ${name} ${wanted}, but the models are written for the installed ${found.version}.`,
            hint: "Run dbt deps, then dbtv-gen sql.",
          };
        continue;
      }
      const entry = `packages:\n  - package: ${install.package}\n    version: ${install.version}`;
      yield {
        message: `The models call ${name}, which is ${found ? "listed but not yet installed" : "not installed"}.`,
        hint: found ? "Run dbt deps." : `Add this to packages.yml, then run dbt deps:\n${entry}`,
      };
    }
  },
};
