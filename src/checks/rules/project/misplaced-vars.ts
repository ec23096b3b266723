import { mayReach } from "../../../dbt/dbt-version.ts";
import { PROJECT_FILE } from "../../../dbt/project.ts";
import { readVarsFile, VARS_FILE, VARS_FILE_SINCE } from "../../../dbt/vars.ts";
import type { Rule } from "../../../vault/rule.ts";

export const misplacedVars: Rule = {
  code: "misplaced-vars",
  *checkVault({ project }) {
    const unread = project.varsBlock.file === VARS_FILE ? undefined : readVarsFile(project.root).value;
    if (!unread) return;
    const location = unread.place.locateKey();
    if (mayReach(project.dbt, VARS_FILE_SINCE))
      yield {
        message: `Both ${VARS_FILE} and ${PROJECT_FILE} have vars. dbt 1.12 and later refuse the project, and an older dbt ignores ${VARS_FILE}.`,
        hint: "Move all vars into one of the two files.",
        location,
      };
    else
      yield {
        message: `The project's dbt is older than 1.12 and ignores ${VARS_FILE}, so these vars have no effect.`,
        hint: `Move them to ${PROJECT_FILE}. If you have upgraded dbt, run dbt parse, or correct dbt_version.`,
        location,
      };
  },
};
