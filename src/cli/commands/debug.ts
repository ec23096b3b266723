import { findings } from "../../commands/debug/findings.ts";
import { findingsText } from "../../commands/debug/text.ts";
import { readCatalog } from "../../dbt/catalog.ts";
import { catalogCommand } from "../../dbt/dbt-version.ts";
import { loadProject } from "../../dbt/load-project.ts";
import { configsOf, loadVault } from "../../load/load.ts";
import type { Flags, Host, Outcome } from "../command.ts";

/** Loads in two steps, so that an error in a config does not hide what is known of the project. */
export async function run(flags: Flags, { cwd, env }: Host): Promise<Outcome> {
  const { projectPath, targetFolder } = flags;
  const { value: project, diagnostics: unloaded } = loadProject({ cwd, env, projectPath, targetFolder });
  if (!project) return { diagnostics: unloaded };
  const { value: workspace, diagnostics } = await loadVault(project, { package: flags.package });
  const found = findings(project, configsOf(project), workspace);
  const all = [...diagnostics, ...readCatalog(project).diagnostics];
  return {
    diagnostics: all,
    text: findingsText(found, catalogCommand(workspace?.project ?? project)),
    data: { ...found },
  };
}
